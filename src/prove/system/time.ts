// The only places where the interpreter does not simply follow the library's code. Timers count exactly, so the
// functions of time arithmetic run without rounding, and the two that only make up for rounding are replaced.
import { overshootOf } from "../../signals/automaton/overshoot.js";
import { scratch } from "../../signals/pid/scratch.js";
import * as stopwatch from "../../support/stopwatch.js";
import { truthy, withNumber } from "../javascript/conversions.js";
import type { Executor } from "../javascript/executor.js";
import { makeRecord } from "../javascript/heap.js";
import { binary } from "../javascript/operators.js";
import { maximum } from "../values/math.js";
import type { JsValue } from "../values/value.js";

export function withoutRounding<Result>({ arithmetic }: Executor, body: () => Result): Result {
  arithmetic.timeDepth++;
  try {
    return body();
  } finally {
    arithmetic.timeDepth--;
  }
}

/** Doubles keep the tolerance of a deadline, so that ten steps of 0.1 reach 1. In exact arithmetic they do anyway. */
export const toleranceIn = ({ arithmetic }: Executor) =>
  arithmetic.kind === "doubles" ? stopwatch.DEADLINE_TOLERANCE : 1;

/** Call it before each tick. */
export function adaptLibrary(executor: Executor): void {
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
    executor.overrides.set(f, (args, run) => withoutRounding(executor, () => run(args)));
  executor.overrides.set(stopwatch.roundingError, () => 0);
  executor.overrides.set(stopwatch.snapToRational, ([seconds, scale]) => {
    const tolerance = binary(executor, "*", scale, executor.arithmetic.kind === "doubles" ? 2 ** -50 : 0);
    // The maximum changes nothing, but shows the interval analysis that a timer never reads below zero.
    const positive = () => withNumber(executor, seconds, (number) => maximum(executor.arithmetic, 0, number));
    return executor.choose(truthy(executor, binary(executor, "<=", seconds, tolerance)), () => 0, positive);
  });

  // `pid` works out each tick in one shared record, which it fills before it reads it.
  const record = makeRecord(executor, Object.entries(scratch));
  executor.substitute = (captured): JsValue => {
    if (captured === scratch) return record;
    const isTolerance = captured === stopwatch.DEADLINE_TOLERANCE && executor.arithmetic.timeDepth > 0;
    return isTolerance ? toleranceIn(executor) : captured;
  };
}
