// The only places where the interpreter does not simply follow the library's code. Timers count exactly, so the
// functions of time arithmetic run without rounding, and the two that only make up for rounding are replaced.
import { overshootOf } from "../../signals/automaton/overshoot.js";
import { scratch } from "../../signals/pid/scratch.js";
import * as stopwatch from "../../support/stopwatch.js";
import { truthy, withNumber } from "../javascript/conversions.js";
import type { Execution } from "../javascript/execution.js";
import { makeRecord } from "../javascript/heap.js";
import { binary } from "../javascript/operators.js";
import { maximum } from "../values/math.js";
import type { Value } from "../values/value.js";

export function withoutRounding<Result>({ arithmetic }: Execution, body: () => Result): Result {
  arithmetic.timeDepth++;
  try {
    return body();
  } finally {
    arithmetic.timeDepth--;
  }
}

/** Doubles keep the tolerance of a deadline, so that ten steps of 0.1 reach 1. In exact arithmetic they do anyway. */
export const toleranceIn = ({ arithmetic }: Execution) =>
  arithmetic.kind === "doubles" ? stopwatch.DEADLINE_TOLERANCE : 1;

/** Call it before each tick. */
export function adaptLibrary(execution: Execution): void {
  const { timeAfter, reached, overdue, elapsedBetween, remaining, periodsIn, untilNextPeriod } = stopwatch;
  for (const f of [
    timeAfter,
    reached,
    overdue,
    elapsedBetween,
    remaining,
    periodsIn,
    untilNextPeriod,
    overshootOf,
  ])
    execution.overrides.set(f, (args, run) => withoutRounding(execution, () => run(args)));
  execution.overrides.set(stopwatch.roundingError, () => 0);
  execution.overrides.set(stopwatch.snapToRational, ([seconds, scale]) => {
    const tolerance = binary(execution, "*", scale, execution.arithmetic.kind === "doubles" ? 2 ** -50 : 0);
    // The maximum changes nothing, but shows the interval analysis that a timer never reads below zero.
    const positive = () =>
      withNumber(execution, seconds, (number) => maximum(execution.arithmetic, 0, number));
    return execution.choose(
      truthy(execution, binary(execution, "<=", seconds, tolerance)),
      () => 0,
      positive,
    );
  });

  // `pid` works out each tick in one shared record, which it fills before it reads it.
  const record = makeRecord(execution, Object.entries(scratch));
  execution.substitute = (captured): Value => {
    if (captured === scratch) return record;
    const isTolerance = captured === stopwatch.DEADLINE_TOLERANCE && execution.arithmetic.timeDepth > 0;
    return isTolerance ? toleranceIn(execution) : captured;
  };
}
