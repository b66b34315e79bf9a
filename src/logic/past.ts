// Every past operator is a `since`. Its state is a queue of witnesses: the ticks on which its goal was true,
// and which can still fall within its window.
import { reached } from "../support/stopwatch.js";
import {
  append,
  dropFirst,
  listOf,
  type InstantQueue,
  queueOf,
  NO_INSTANTS,
  only,
  replaceLast,
  second,
} from "./instant-queue.js";
import type { Syntax } from "./syntax.js";
import { ageOf, hasClosed, hasOpened, type Instant, isLastTick, rebased, type Span } from "./window.js";

/** A past operator as `since(hold, goal)`, or as `not(since(hold, not(goal)))` if it is `dual`. */
export const asSince = ({ operator, operands }: Syntax) => ({
  hold: operator === "since" ? operands[0] : undefined,
  goal: operands.at(-1)!,
  dual: operator === "historically",
});

function withWitness(span: Span, witnesses: InstantQueue, now: Instant): InstantQueue {
  if (span.high === Infinity) return witnesses.size > 0 ? witnesses : only(now);
  if (span.low === 0 || witnesses.size === 0) return only(now);
  if (ageOf(span, witnesses.last!, now) === 0) return witnesses;
  // The last witness is redundant if the windows of the witnesses on either side of it meet.
  const width = span.high - span.low + (span.inSeconds ? 0 : 1);
  const isCovered = witnesses.beforeLast && reached(width, ageOf(span, witnesses.beforeLast, now));
  return isCovered ? replaceLast(witnesses, now) : append(witnesses, now);
}

/** The witnesses after a tick. Only the first of them can be within the window. */
export function advanceSince(
  span: Span,
  before: InstantQueue,
  hold: boolean,
  goal: boolean,
  now: Instant,
): InstantQueue {
  let witnesses = hold ? before : NO_INSTANTS;
  if (goal) witnesses = withWitness(span, witnesses, now);
  while (witnesses.size > 1 && hasOpened(span, second(witnesses)!, now)) witnesses = dropFirst(witnesses);
  return witnesses.first && hasClosed(span, witnesses.first, now) ? dropFirst(witnesses) : witnesses;
}

export const sinceHolds = (span: Span, { first }: InstantQueue, now: Instant) =>
  first !== undefined && hasOpened(span, first, now);

/** The witnesses that later ticks need, as they would be if `now` were the origin. */
export const rebasedWitnesses = (span: Span, witnesses: InstantQueue, now: Instant): InstantQueue =>
  queueOf(
    listOf(witnesses)
      .filter((at) => !isLastTick(span, at, now))
      .map((at) => rebased(span, at, now)),
  );
