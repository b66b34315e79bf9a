// A structure that is compiled in place has its state spread over fields of the machine, in this order: its own
// fields, a bit for each child that says whether that child has started, and the state of each child.
import { makeRef } from "../../dsl/resources.js";
import type { Instance, Structure } from "../../dsl/structure.js";
import { type Cell, collect, fieldsIn, initialValues, spread } from "../lowering/cells.js";
import type { Allocated } from "../lowering/layout.js";

const toArray = ({ arrayForm }: Structure, state: unknown) => arrayForm?.to(state) ?? (state as unknown[]);

export const ownFieldCount = (structure: Structure) =>
  toArray(structure, structure.initial).length - structure.labels.length;

/** So many bits fit in a number that V8 never boxes. */
const BITS_PER_WORD = 30;

export const wordCount = (children: readonly unknown[]) => Math.ceil(children.length / BITS_PER_WORD);
export const wordOf = (child: number) => Math.floor(child / BITS_PER_WORD);
export const bitOf = (child: number) => 1 << (child % BITS_PER_WORD);

export function fieldsOf(structure: Structure, children: readonly Allocated[]): Cell["fields"] {
  const count = ownFieldCount(structure);
  const noneStarted = () => Array.from({ length: wordCount(children) }, () => 0);
  const initials = [...toArray(structure, structure.initial).slice(0, count), ...noneStarted()];
  return {
    refs: [
      ...initials.map((initial) => makeRef("", { kind: "internal", initial })),
      ...children.flatMap(({ cells }) => fieldsIn(cells)),
    ],
    spread(state) {
      const array = toArray(structure, state);
      const [instances, words] = [array.slice(count) as Instance[], noneStarted()];
      for (const [index, instance] of instances.entries())
        if (instance) words[wordOf(index)]! |= bitOf(index);
      const parts = children.flatMap(({ cells }, index) =>
        spread(cells, instances[index] ?? initialValues(cells)),
      );
      return [...array.slice(0, count), ...words, ...parts];
    },
    each(state, visit) {
      const array = toArray(structure, state);
      for (let index = 0; index < count; index++) visit(array[index]);
      children.forEach(({ cells }, index) => {
        const instance = array[count + index] as Instance;
        visit(instance !== undefined);
        instance?.forEach((value, at) =>
          cells[at]!.fields ? cells[at]!.fields.each(value, visit) : visit(value),
        );
      });
    },
    collect(next) {
      const array = Array.from({ length: count }, next);
      const words = noneStarted().map(next) as number[];
      children.forEach(({ cells }, index) => {
        const instance = collect(cells, next);
        array.push(words[wordOf(index)]! & bitOf(index) ? instance : undefined);
      });
      return structure.arrayForm ? structure.arrayForm.from(array) : array;
    },
  };
}
