// Every past operator is a `since`. It marks the ticks on which its goal was true and that may still count.
import { reached } from "../support/stopwatch.js";
import {
  append,
  dropFirst,
  listOf,
  type Marks,
  marksOf,
  NO_MARKS,
  only,
  replaceLast,
  second,
} from "./marks.js";
import type { Syntax } from "./syntax.js";
import { ageOf, hasClosed, hasOpened, type Instant, isLastTick, rebased, type Span } from "./window.js";

/** A past operator as `since(hold, goal)`, or as `not(since(hold, not(goal)))` if it is `dual`. */
export const asSince = ({ operator, operands }: Syntax) => ({
  hold: operator === "since" ? operands[0] : undefined,
  goal: operands.at(-1)!,
  dual: operator === "historically",
});

function marked(span: Span, marks: Marks, now: Instant): Marks {
  if (span.high === Infinity) return marks.size > 0 ? marks : only(now);
  if (span.low === 0 || marks.size === 0) return only(now);
  if (ageOf(span, marks.last!, now) === 0) return marks;
  // A mark adds nothing if the windows of its neighbours meet.
  const width = span.high - span.low + (span.inSeconds ? 0 : 1);
  const isCovered = marks.beforeLast && reached(width, ageOf(span, marks.beforeLast, now));
  return isCovered ? replaceLast(marks, now) : append(marks, now);
}

/** The marks after a tick. Only the first can be within the window. */
export function recall(span: Span, before: Marks, hold: boolean, goal: boolean, now: Instant): Marks {
  let marks = hold ? before : NO_MARKS;
  if (goal) marks = marked(span, marks, now);
  while (marks.size > 1 && hasOpened(span, second(marks)!, now)) marks = dropFirst(marks);
  return marks.first && hasClosed(span, marks.first, now) ? dropFirst(marks) : marks;
}

export const isRecalled = (span: Span, { first }: Marks, now: Instant) =>
  first !== undefined && hasOpened(span, first, now);

/** The marks that later ticks need, as they would be if `now` were the origin. */
export const rebasedMarks = (span: Span, marks: Marks, now: Instant): Marks =>
  marksOf(
    listOf(marks)
      .filter((at) => !isLastTick(span, at, now))
      .map((at) => rebased(span, at, now)),
  );
