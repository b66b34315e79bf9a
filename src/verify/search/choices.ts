import { throwInvalidArgument } from "../../support/arguments.js";
import type { Values } from "../../support/values.js";
import { entriesFor, type System } from "../model/system.js";
import { Inconclusive } from "./budget.js";

export type Lists = readonly (readonly [name: string, values: readonly unknown[]])[];

export const listsFor = (where: string, system: System, inputs: unknown): Lists =>
  entriesFor(where, system, inputs).map(([name, entry]) => [
    name,
    Array.isArray(entry)
      ? Array.from(entry)
      : throwInvalidArgument(`${where}, for input '${name}',`, "a list of values", entry),
  ]);

const MAX_CHOICES = 2 ** 17;

/** Every record of inputs. Those that take earlier values come first, and so turn up in counterexamples. */
export function combinations(lists: Lists): Values[] {
  if (lists.reduce((count, [, values]) => count * values.length, 1) > MAX_CHOICES)
    throw new Inconclusive("the inputs have more than 131,072 combinations: list fewer values", false);
  return lists
    .reduce<[string, unknown][][]>(
      (records, [name, values]) =>
        records.flatMap((entries) => values.map((value): [string, unknown][] => [...entries, [name, value]])),
      [[]],
    )
    .map((entries) => Object.fromEntries(entries));
}
