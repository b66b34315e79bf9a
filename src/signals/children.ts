// What the structures share in handling their children.
import { throwInvalidArgument, requireName } from "../support/arguments.js";
import { isObject } from "../support/values.js";
import { uneven } from "../dsl/faults.js";
import type { Node } from "../dsl/node.js";
import type { Instance, Printer, Structure } from "../dsl/structure.js";
import { nodeOf } from "../dsl/term.js";
import type { Timings } from "../dsl/timing.js";
import { asPair } from "../dsl/wiring.js";

/** The names and syntax of the terms in a record. */
export function alternatives(where: string, terms: unknown): [string[], Node[]] {
  if (!isObject(terms) || Object.keys(terms).length === 0)
    throwInvalidArgument(where, "a record of one or more terms", terms);
  const labels = Object.keys(terms);
  for (const label of labels) requireName(where, label);
  return [labels, labels.map((label) => nodeOf(`${where}, for '${label}',`, terms[label]))];
}

export const listed = (labels: Iterable<string>) => [...labels].map((label) => `'${label}'`).join(", ");

export const indexesOf = (labels: readonly string[]) =>
  new Map<unknown, number>(labels.map((label, index) => [label, index]));

/** The review of children of which exactly one counts on each tick. */
export const evenly =
  (labels: readonly string[]): Structure["review"] =>
  (ref, users) =>
    labels.filter((_, index) => !users[index]).map((label) => uneven(ref.kind, ref.name, label));

/** The state of a structure that compiles in place: fields of its own, and then an instance for each child. */
export type Listed = readonly unknown[];

export const unstarted = (children: readonly unknown[]) => children.map(() => undefined);

export const dueOf = (child: Timings | undefined, instance: unknown) =>
  instance ? child!.due(instance as NonNullable<Instance>) : Infinity;

/** A copy of the state, with its instances settled. */
export function canonicalInstances(state: Listed, children: readonly Timings[]): unknown[] {
  const first = state.length - children.length;
  return state.map((value, at) =>
    at >= first && value ? children[at - first]!.canonicalise(value as unknown[]) : value,
  );
}

/** Prints `const [left, right] = asPair(x)`, without the cost of an iterator. */
export function printSplit({ x, constant }: Printer, left: string, right: string): string {
  return `var ${left}=${constant(asPair)}(${x})[0],${right}=${x}[1];`;
}

export const printSwitch = (on: string, cases: readonly string[]) =>
  `switch(${on}){${cases.map((code, index) => `case ${index}:${code}break;`).join("")}}`;

const same = (value: unknown) => value;

/** The variable's value. V8 drops a call that has never run, and so keeps a payload of numbers unboxed. */
export const printPayload = ({ constant }: Pick<Printer, "constant">, variable: string) =>
  `typeof ${variable}==="number"?+${variable}:${constant(same)}(${variable})`;
