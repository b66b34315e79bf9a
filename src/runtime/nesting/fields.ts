// A structure that is compiled in place has its state spread over fields: first its own, then a bit for each
// child that says whether it has started, and then the children's state.
import { makeRef } from "../../dsl/resources.js";
import type { Instance, Structure } from "../../dsl/structure.js";
import type { Constant } from "../compiler/source.js";
import { print } from "../compiler/generate.js";
import { type Cell, collect, fieldsIn, initialValues, spread } from "../lowering/cells.js";
import type { Allocated } from "../lowering/layout.js";
import { ARGUMENT, type Op } from "../lowering/plan.js";
import type { ChildPlan } from "./child-plan.js";

const field = (initial: unknown) => makeRef("", { kind: "internal", initial });

const opened = ({ listing }: Structure, state: unknown) => listing?.open(state) ?? (state as unknown[]);

const ownCount = (structure: Structure) =>
  opened(structure, structure.initial).length - structure.labels.length;

/** So many bits fit in a number that V8 never boxes. */
const BITS = 30;

const wordsFor = (children: readonly unknown[]) => Math.ceil(children.length / BITS);
const wordOf = (child: number) => Math.floor(child / BITS);
const bitOf = (child: number) => 1 << (child % BITS);

export function fieldsOf(structure: Structure, children: readonly Allocated[]): Cell["fields"] {
  const own = ownCount(structure);
  const noneStarted = () => Array.from({ length: wordsFor(children) }, () => 0);
  return {
    refs: [
      ...[...opened(structure, structure.initial).slice(0, own), ...noneStarted()].map(field),
      ...children.flatMap(({ cells }) => fieldsIn(cells)),
    ],
    spread(state) {
      const list = opened(structure, state);
      const [instances, words] = [(list as Instance[]).slice(own), noneStarted()];
      instances.forEach((instance, index) => instance && (words[wordOf(index)]! |= bitOf(index)));
      const parts = children.flatMap(({ cells }, index) =>
        spread(cells, instances[index] ?? initialValues(cells)),
      );
      return [...list.slice(0, own), ...words, ...parts];
    },
    each(state, visit) {
      const list = opened(structure, state);
      for (let index = 0; index < own; index++) visit(list[index]);
      children.forEach(({ cells }, index) => {
        const instance = list[own + index] as Instance;
        visit(instance !== undefined);
        instance?.forEach((value, at) =>
          cells[at]!.fields ? cells[at]!.fields.each(value, visit) : visit(value),
        );
      });
    },
    collect(next) {
      const [fields, words] = [Array.from({ length: own }, next), noneStarted().map(next) as number[]];
      const parts = children.map(({ cells }) => collect(cells, next));
      const list = [
        ...fields,
        ...parts.map((part, index) => (words[wordOf(index)]! & bitOf(index) ? part : undefined)),
      ];
      return structure.listing ? structure.listing.close(list) : list;
    },
  };
}

/**
 * The structure's step over a variable for each slot, of which the fields are the first. A child writes
 * its slots after its last callback, so one that throws has written nothing.
 */
export function printBlock(
  structure: Structure,
  allocated: readonly Allocated[],
  children: readonly ChildPlan[],
  { args, out }: Op,
  r: string,
  constant: Constant,
): string {
  const [x, dt, ...values] = args.map((register) => r + register) as [string, string];
  const slots = values.map((_, slot) => r + (out + 1 + slot));
  const result = r + out;
  const word = (child: number) => slots[ownCount(structure) + wordOf(child)]!;
  let end = ownCount(structure) + wordsFor(children);
  const parts = allocated.map(({ cells }) => {
    const refs = fieldsIn(cells);
    return { refs, first: (end += refs.length) - refs.length };
  });
  const step = structure.print!({
    x,
    dt,
    result,
    fields: slots,
    prefix: `${result}$`,
    constant,
    run(index, x, dt) {
      const [child, c] = [children[index]!, `${result}_${index}_`];
      return [
        `var ${c + ARGUMENT}=${x},${c + child.clock}=${dt};`,
        ...child.loads.map(([slot, register]) => `var ${c + register}=${slots[slot]};`),
        ...child.ops.map((op) => print(op, c, constant)),
        ...child.stores.map(([slot, register]) => `${slots[slot]}=${c + register};`),
        `${word(index)}|=${bitOf(index)};${result}=${c + child.result};`,
      ].join("");
    },
    restart(index) {
      const { refs, first } = parts[index]!;
      const resets = refs.map((ref, at) => `${slots[first + at]}=${constant(ref.initial)};`);
      return `${word(index)}&=${~bitOf(index)};${resets.join("")}`;
    },
  });
  return `var ${[result, ...slots.map((slot, at) => `${slot}=${values[at]}`)].join()};${step}`;
}
