import { requireNumber, requireOptions } from "../arguments.js";
import type { Misfit } from "../codec.js";
import type { Term } from "../term.js";
import { requireOrder, sampled } from "./sampled.js";
import { numeric } from "./stateful.js";
import { anchorOf, slopeOf } from "./time.js";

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

export const clamp = (value: number, low: number, high: number) =>
  value > high ? high : value < low ? low : value;

/** What `pid` and `regulate` share: their options, their limits, and the rule against windup. */
export function controller(where: string, options: PidOptions, ...more: string[]) {
  requireOptions(where, options, ["kp", "ki", "kd", "min", "max", ...more]);
  const { kp, ki = 0, kd = 0, min = -Infinity, max = Infinity } = options;
  for (const [name, gain] of Object.entries({ kp, ki, kd }))
    requireNumber(`${where}, for ${name},`, gain, "a finite number");
  requireOrder(where, ["min", min], ["max", max]);

  /**
   * Adds `step` to `sum`, of which the integral term is `scale` times, but only until one of these meets a limit:
   * - `now`, the result for this sample;
   * - `steady`, the result for an error that stays 0;
   * - `before`, the result for the previous sample, under which the step ran. Its derivative term counts as
   *   a `doubt` either way, or noise that touches a limit on every other tick would freeze the integral.
   */
  function integrate(
    sum: number,
    step: number,
    scale: number,
    now: number,
    steady: number,
    before: number,
    doubt: number,
  ): number {
    const change = scale * step;
    if (change > 0) {
      const room = max - Math.max(now, steady, before - doubt);
      return change > room ? (room > 0 ? sum + room / scale : sum) : sum + step;
    }
    const room = min - Math.min(now, steady, before + doubt);
    return change < room ? (room < 0 ? sum + room / scale : sum) : sum + step;
  }

  return { kp, ki, kd, min, max, integrate, limit: (value: number) => clamp(value, min, max) };
}

/** A field that `mend` makes fit for this controller. One from release 0.1 may not be finite. */
function mended(mend = (value: number, _shape?: string) => value, shape?: string) {
  const { codec } = numeric(0);
  const load = (saved: unknown, misfit: Misfit, savedShape?: string) => {
    const value = codec!.load(saved, misfit) as number;
    return mend(isFinite(value) ? value : 0, savedShape);
  };
  return { initial: mend(0), codec: { ...codec!, load, ...(shape && { shape }) } };
}

const GAIN = "times ";

/** If the slope overflows, the larger of its two samples is the wild one. */
const isSound = (error: number, slope: number, anchor: number) =>
  isFinite(slope) ? isFinite(error) : Math.abs(error) <= Math.abs(anchor);

/**
 * A PID controller, from the error (setpoint minus measurement) to the control value. The integral term
 * stays within the limits, and grows only as far as takes the result to one, so it does not wind up.
 * @example const throttle = pid({ kp: 0.5, ki: 0.2, min: 0, max: 1 });
 */
export function pid(options: PidOptions): Term<number, number> {
  const { kp, ki, kd, min, max, integrate, limit } = controller("pid()", options);
  // `sum` is the integral of the error. Its shape notes the gain, so that a snapshot keeps the term `ki * sum`.
  const retuned = (sum: number, shape?: string) => {
    if (ki === 0) return 0;
    const was = shape?.startsWith(GAIN) ? Number(shape.slice(GAIN.length)) : ki;
    const scaled = was === ki || !isFinite(was) ? sum : (was * sum) / ki;
    return ki > 0 ? clamp(scaled, min / ki, max / ki) : clamp(scaled, max / ki, min / ki);
  };
  const unlimited = (error: number, sum: number, slope: number) => kp * error + ki * sum + kd * slope;
  const grown = (sum: number, dt: number, last: number, lastSlope: number, error: number, slope: number) => {
    if (ki === 0 || dt === 0) return sum;
    const term = ki * sum;
    const doubt = Math.abs(kd * lastSlope);
    return integrate(sum, dt * last, ki, unlimited(error, sum, slope), term, kp * last + term, doubt);
  };
  const fields = { sum: mended(retuned, GAIN + ki), slope: mended(), last: mended(), anchor: mended() };
  return sampled("pid", fields, ({ call }, error, state, { dt, started }) => {
    const slope = call(slopeOf, state.slope, dt, state.anchor, error);
    const sum = call(grown, state.sum, dt, state.last, state.slope, error, slope);
    return {
      result: call(limit, call(unlimited, error, sum, slope)),
      next: { sum, slope, last: error, anchor: call(anchorOf, started, dt, state.anchor, error) },
      isSound: call(isSound, error, slope, state.anchor),
    };
  });
}
