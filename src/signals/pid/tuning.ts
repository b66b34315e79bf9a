// What `pid` and `regulate` share: their options, their limits, and the rule against integral windup.
import { requireNumber } from "../../support/arguments.js";
import { requireOptions } from "../../support/options.js";
import { clamp } from "../arithmetic.js";
import { requireOrder } from "../sampled.js";

/** The gains and limits of `pid` and `regulate`. */
export interface PidOptions {
  readonly kp: number;
  /** Per second. By default 0. */
  readonly ki?: number;
  /** In seconds. By default 0. */
  readonly kd?: number;
  /** The limits of the result. By default there are none. */
  readonly min?: number;
  readonly max?: number;
}

export type Tuning = ReturnType<typeof tuningOf>;

export function tuningOf(where: string, options: PidOptions, ...otherOptions: string[]) {
  requireOptions(where, options, ["kp", "ki", "kd", "min", "max", ...otherOptions]);
  const { kp, ki = 0, kd = 0, min = -Infinity, max = Infinity } = options;
  for (const [name, gain] of Object.entries({ kp, ki, kd }))
    requireNumber(`${where}, for ${name},`, gain, "a finite number");
  requireOrder(where, ["min", min], ["max", max]);

  /**
   * Adds `step` to `sum`, where the integral term is `scale * sum`. It adds only as much as takes one of these
   * three results to a limit:
   * - `now`, the result for this sample;
   * - `steady`, the result if the error were 0 from now on;
   * - `before`, the result for the previous sample, which held during the step. It leaves out the derivative term,
   *   and may pass the limit by the size of that term, `slack`. Otherwise noise that touches a limit on every
   *   other tick would freeze the integral.
   */
  function integrate(
    sum: number,
    step: number,
    scale: number,
    now: number,
    steady: number,
    before: number,
    slack: number,
  ): number {
    const change = scale * step;
    if (change > 0) {
      const room = max - Math.max(now, steady, before - slack);
      return change > room ? (room > 0 ? sum + room / scale : sum) : sum + step;
    }
    const room = min - Math.min(now, steady, before + slack);
    return change < room ? (room < 0 ? sum + room / scale : sum) : sum + step;
  }

  return { kp, ki, kd, min, max, integrate, limit: (value: number) => clamp(value, min, max) };
}
