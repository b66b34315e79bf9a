// The instants that one window has to remember, oldest first. Each change takes constant time.
import { TickError } from "../support/errors.js";
import { empty, type Instants, peek, pop, push, toArray } from "./instants.js";
import type { Instant } from "./window.js";

/** The ends stand outside the queue, so that they can be replaced, and one or two marks need no queue. */
export interface Marks {
  readonly size: number;
  readonly first: Instant | undefined;
  readonly middle: Instants;
  readonly beforeLast: Instant | undefined;
  readonly last: Instant | undefined;
}

const MAX_MARKS = 1_000_000;

export function pileUp(what: string): never {
  throw new TickError(
    "too-many-obligations",
    `a formula has piled up more than ${what}: shorten its windows, or split it into simpler rules`,
  );
}

const marks = (
  size: number,
  first: Instant | undefined,
  middle: Instants,
  beforeLast: Instant | undefined,
  last: Instant | undefined,
): Marks => ({ size, first, middle, beforeLast, last });

export const NO_MARKS = /* @__PURE__ */ marks(0, undefined, empty, undefined, undefined);

export const only = (at: Instant) => marks(1, at, empty, undefined, at);

export function append({ size, first, middle, last }: Marks, at: Instant): Marks {
  if (size === 0) return only(at);
  if (size >= MAX_MARKS) pileUp("1,000,000 obligations in one window");
  return marks(size + 1, first, size > 1 ? push(middle, last!) : middle, last, at);
}

export const second = ({ size, middle, last }: Marks) =>
  size > 2 ? peek(middle) : size > 1 ? last : undefined;

export function dropFirst({ size, middle, beforeLast, last }: Marks): Marks {
  if (size > 2) return marks(size - 1, peek(middle), pop(middle), beforeLast, last);
  return size > 1 ? only(last!) : NO_MARKS;
}

export function dropSecond({ size, first, middle, beforeLast, last }: Marks): Marks {
  return size > 2 ? marks(size - 1, first, pop(middle), size > 3 ? beforeLast : first, last) : only(first!);
}

/** Of two marks or more. */
export const replaceLast = ({ size, first, middle, beforeLast }: Marks, at: Instant) =>
  marks(size, first, middle, beforeLast, at);

export const listOf = ({ size, first, middle, last }: Marks): Instant[] =>
  size > 1 ? [first!, ...toArray(middle), last!] : first ? [first] : [];

export const marksOf = (list: readonly Instant[]) => list.reduce(append, NO_MARKS);
