// A structure that is compiled in place has its state spread over fields: first its own, and then for each
// child a flag that says whether it has started, and that child's state.
import { makeRef } from "../../dsl/resources.js";
import type { Structure } from "../../dsl/structure.js";
import type { Constant } from "../engines/source.js";
import { print } from "../engines/generate.js";
import { type Cell, collect, fieldsIn, initialValues, spread } from "../lowering/cells.js";
import type { Allocated } from "../lowering/layout.js";
import { ARGUMENT, type Op } from "../lowering/plan.js";
import type { ChildPlan } from "./child-plan.js";

const field = (initial: unknown) => makeRef("", { kind: "internal", initial });

const ownCount = ({ initial, labels }: Structure) => (initial as unknown[]).length - labels.length;

export function fieldsOf(structure: Structure, children: readonly Allocated[]): Cell["fields"] {
  const own = ownCount(structure);
  return {
    refs: [
      ...(structure.initial as unknown[]).slice(0, own).map(field),
      ...children.flatMap(({ cells }) => [field(false), ...fieldsIn(cells)]),
    ],
    spread: (state) => [
      ...(state as unknown[]).slice(0, own),
      ...children.flatMap(({ cells }, index) => {
        const instance = (state as (unknown[] | undefined)[])[own + index];
        return [instance !== undefined, ...spread(cells, instance ?? initialValues(cells))];
      }),
    ],
    collect: (next) => [
      ...Array.from({ length: own }, next),
      ...children.map(({ cells }) => {
        const [hasStarted, instance] = [next(), collect(cells, next)];
        return hasStarted ? instance : undefined;
      }),
    ],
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
  let end = ownCount(structure);
  const parts = allocated.map(({ cells }) => {
    const refs = fieldsIn(cells);
    return { refs, flag: (end += refs.length + 1) - refs.length - 1 };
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
        `${slots[parts[index]!.flag]}=true;${result}=${c + child.result};`,
      ].join("");
    },
    restart(index) {
      const { refs, flag } = parts[index]!;
      const initial = [false, ...refs.map((ref) => ref.initial)];
      return initial.map((value, at) => `${slots[flag + at]}=${constant(value)};`).join("");
    },
  });
  return `var ${[result, ...slots.map((slot, at) => `${slot}=${values[at]}`)].join()};${step}`;
}
