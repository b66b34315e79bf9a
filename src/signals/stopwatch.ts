// A stopwatch as two fields of a stateful term.
import type { Call, Wire } from "../dsl/wiring.js";
import { timeAfter, roundingError, type Stopwatch } from "../support/stopwatch.js";
import { numeric } from "./stateful.js";

export const stopwatch = { time: /* @__PURE__ */ numeric(0), error: /* @__PURE__ */ numeric(0) };

/** The stopwatch after `dt`. Carrying the error keeps it right to the last digit over any number of ticks. */
export function advance(
  call: Call,
  { time, error }: Record<keyof Stopwatch, Wire<number>>,
  dt: Wire<number>,
) {
  const sum = call(timeAfter, time, error, dt);
  return { time: sum, error: call(roundingError, time, error, dt, sum) };
}
