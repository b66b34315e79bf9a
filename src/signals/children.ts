// Helpers that the control structures share for handling their children.
import { throwInvalidArgument, requireName } from "../support/arguments.js";
import { isObject } from "../support/values.js";
import { uneven } from "../dsl/faults.js";
import type { Node } from "../dsl/node.js";
import type { Instance, Structure } from "../dsl/structure.js";
import { nodeOf } from "../dsl/term.js";
import type { Timings } from "../dsl/timing.js";

/** Checks a record of terms, and gives their names and their nodes. */
export function childrenOf(where: string, terms: unknown): [string[], Node[]] {
  if (!isObject(terms) || Object.keys(terms).length === 0)
    throwInvalidArgument(where, "a record of one or more terms", terms);
  const labels = Object.keys(terms);
  for (const label of labels) requireName(where, label);
  return [labels, labels.map((label) => nodeOf(`${where}, for '${label}',`, terms[label]))];
}

export const quotedList = (labels: Iterable<string>) => [...labels].map((label) => `'${label}'`).join(", ");

export const indexesOf = (labels: readonly string[]) =>
  new Map<unknown, number>(labels.map((label, index) => [label, index]));

/** For a structure in which exactly one child counts on each tick: all must use the same inputs and outputs. */
export const reviewEvenUse =
  (labels: readonly string[]): Structure["review"] =>
  (ref, users) =>
    labels.filter((_, index) => !users[index]).map((label) => uneven(ref.kind, ref.name, label));

/** The state of a structure that compiles in place: fields of its own, and then an instance for each child. */
export type ArrayState = readonly unknown[];

export const unstarted = (children: readonly unknown[]) => children.map(() => undefined);

export const dueOf = (child: Timings | undefined, instance: unknown) =>
  instance ? child!.due(instance as NonNullable<Instance>) : Infinity;

/** A copy of the state, with each instance in its canonical form. */
export function canonicalInstances(state: ArrayState, children: readonly Timings[]): unknown[] {
  const first = state.length - children.length;
  return state.map((value, at) =>
    at >= first && value ? children[at - first]!.canonicalise(value as unknown[]) : value,
  );
}
