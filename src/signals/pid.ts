import { refuseExtraArguments, requireNumber } from "../support/arguments.js";
import { requireOptions } from "../support/options.js";
import type { ThrowMismatch } from "../dsl/codec.js";
import type { Term } from "../dsl/term.js";
import { requireOrder, sampled } from "./sampled.js";
import { numberField } from "./fields.js";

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
  const { codec } = numberField(0);
  const load = (saved: unknown, throwMismatch: ThrowMismatch, savedShape?: string) => {
    const value = codec!.load(saved, throwMismatch) as number;
    return mend(isFinite(value) ? value : 0, savedShape);
  };
  return { initial: mend(0), codec: { ...codec!, load, ...(shape && { shape }) } };
}

const GAIN = "times ";

/**
 * Where `pid` works out a tick: its state is put in, stepped, and read out again at once. V8 inlines a tick into
 * its caller only if it is short, and boxes the numbers of any call that it does not inline. This way the tick is
 * short, and the long call has no numbers. The fields start as fractions, so that V8 lays them out as such.
 */
const desk = {
  error: 0.5,
  dt: 0.5,
  sum: 0.5,
  slope: 0.5,
  last: 0.5,
  anchor: 0.5,
  started: false,
  result: 0.5,
};
type Desk = typeof desk;

function put(
  error: unknown,
  dt: number,
  sum: number,
  slope: number,
  last: number,
  anchor: number,
  started: boolean,
) {
  desk.error = Number(error);
  desk.dt = dt;
  desk.sum = sum;
  desk.slope = slope;
  desk.last = last;
  desk.anchor = anchor;
  desk.started = started;
  return desk;
}

/**
 * A PID controller, from the error (setpoint minus measurement) to the control value. The integral term
 * stays within the limits, and grows only as far as takes the result to one, so it does not wind up.
 * @example const throttle = pid({ kp: 0.5, ki: 0.2, min: 0, max: 1 });
 */
export function pid(options: PidOptions): Term<number, number> {
  refuseExtraArguments("pid()", arguments, 1);
  const { kp, ki, kd, min, max, integrate } = controller("pid()", options);
  // `sum` is the integral of the error. Its shape notes the gain, so that a snapshot keeps the term `ki * sum`.
  const retuned = (sum: number, shape?: string) => {
    if (ki === 0) return 0;
    const was = shape?.startsWith(GAIN) ? Number(shape.slice(GAIN.length)) : ki;
    const scaled = was === ki || !isFinite(was) ? sum : (was * sum) / ki;
    return ki > 0 ? clamp(scaled, min / ki, max / ki) : clamp(scaled, max / ki, min / ki);
  };

  // Written out in full, which makes it too long to be inlined, and so keeps the tick around it short.
  function step(state: Desk): Desk {
    const dt = state.started ? state.dt : 0;
    const slope = dt > 0 ? (state.error - state.anchor) / dt : state.slope;
    const now = kp * state.error + ki * state.sum + kd * slope;
    const before = kp * state.last + ki * state.sum;
    const doubt = Math.abs(kd * state.slope);
    const sum =
      ki === 0 || dt === 0
        ? state.sum
        : integrate(state.sum, dt * state.last, ki, now, ki * state.sum, before, doubt);
    const result = kp * state.error + ki * sum + kd * slope;
    state.result = result > max ? max : result < min ? min : result;
    // If the slope overflows, the larger of its two samples is the wild one.
    const isWild = !Number.isFinite(slope) && Math.abs(state.error) > Math.abs(state.anchor);
    if (isWild || !Number.isFinite(state.error)) return state;
    if (Number.isFinite(sum)) state.sum = sum;
    if (Number.isFinite(slope)) state.slope = slope;
    // A change during a step of no time is left for the next step that has some.
    if (dt > 0 || !state.started) state.anchor = state.error;
    state.last = state.error;
    state.started = true;
    return state;
  }

  const fields = { sum: mended(retuned, GAIN + ki), slope: mended(), last: mended(), anchor: mended() };
  return sampled("pid", fields, ({ call }, error, { sum, slope, last, anchor, started }, dt) => {
    const next = call(step, call(put, error, dt, sum, slope, last, anchor, started));
    return [
      call((state: Desk) => state.result, next),
      {
        sum: call((state: Desk) => state.sum, next),
        slope: call((state: Desk) => state.slope, next),
        last: call((state: Desk) => state.last, next),
        anchor: call((state: Desk) => state.anchor, next),
        started: call((state: Desk) => state.started, next),
      },
    ];
  });
}
