// An immutable queue of the instants that one window has to remember, oldest first. Each change takes constant
// time.
import { TickError } from "../support/errors.js";
import { empty, type PackedInstants, peek, pop, push, toArray } from "./packed-instants.js";
import type { Instant } from "./window.js";

/**
 * The first and last items are kept apart, so that they can be replaced, and so that a queue of one or two
 * needs no packing.
 */
export interface InstantQueue {
  readonly size: number;
  readonly first: Instant | undefined;
  readonly middle: PackedInstants;
  readonly beforeLast: Instant | undefined;
  readonly last: Instant | undefined;
}

const MAX_INSTANTS = 1_000_000;

export function throwTooManyObligations(what: string): never {
  throw new TickError(
    "too-many-obligations",
    `a formula has piled up more than ${what}: shorten its windows, or split it into simpler rules`,
  );
}

const queue = (
  size: number,
  first: Instant | undefined,
  middle: PackedInstants,
  beforeLast: Instant | undefined,
  last: Instant | undefined,
): InstantQueue => ({ size, first, middle, beforeLast, last });

export const NO_INSTANTS = /* @__PURE__ */ queue(0, undefined, empty, undefined, undefined);

export const only = (at: Instant) => queue(1, at, empty, undefined, at);

export function append({ size, first, middle, last }: InstantQueue, at: Instant): InstantQueue {
  if (size === 0) return only(at);
  if (size >= MAX_INSTANTS) throwTooManyObligations("1,000,000 obligations in one window");
  return queue(size + 1, first, size > 1 ? push(middle, last!) : middle, last, at);
}

export const second = ({ size, middle, last }: InstantQueue) =>
  size > 2 ? peek(middle) : size > 1 ? last : undefined;

export function dropFirst({ size, middle, beforeLast, last }: InstantQueue): InstantQueue {
  if (size > 2) return queue(size - 1, peek(middle), pop(middle), beforeLast, last);
  return size > 1 ? only(last!) : NO_INSTANTS;
}

export function dropSecond({ size, first, middle, beforeLast, last }: InstantQueue): InstantQueue {
  return size > 2 ? queue(size - 1, first, pop(middle), size > 3 ? beforeLast : first, last) : only(first!);
}

/** The queue must have at least two items. */
export const replaceLast = ({ size, first, middle, beforeLast }: InstantQueue, at: Instant) =>
  queue(size, first, middle, beforeLast, at);

export const listOf = ({ size, first, middle, last }: InstantQueue): Instant[] =>
  size > 1 ? [first!, ...toArray(middle), last!] : first ? [first] : [];

export const queueOf = (list: readonly Instant[]) => list.reduce(append, NO_INSTANTS);
