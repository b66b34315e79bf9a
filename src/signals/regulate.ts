import { refuseExtraArguments, requireSeconds } from "../support/arguments.js";
import { throwInvalidValue } from "../support/errors.js";
import { isObject } from "../support/values.js";
import type { Term } from "../dsl/term.js";
import type { Wire } from "../dsl/wiring.js";
import { clamp, controller, type PidOptions } from "./pid.js";
import { lag } from "./sampled.js";
import { checkedCodec, type StateField } from "./fields.js";
import { timed } from "./stateful.js";

// An alias, which users' declaration files spell out. An interface would need an export.
type Sample = {
  readonly setpoint: number;
  readonly measured: number;
  /** While it is a number, it is the result. */
  readonly manual?: number | undefined;
  /** Added to the result, before the limits. */
  readonly feedforward?: number | undefined;
  /** In place of the options, on this tick. */
  readonly gains?: { readonly [Gain in "kp" | "ki" | "kd"]?: number | undefined } | undefined;
};

/** The measurement's filtered `slope`, the `anchor` from which the next is taken, and the seconds since then. */
interface Trend {
  readonly slope: number;
  readonly anchor: number;
  readonly age: number;
}

interface Loop {
  /** `"new"` until the first result, and `"manual"` until automatic control has taken over. */
  readonly mode: "new" | "manual" | "automatic";
  readonly result: number;
  /** The integral term itself, so that a change of `ki` does not move it. */
  readonly term: number;
  /** The error, the proportional term with the feedforward, and the derivative term, all of the last sample. */
  readonly error: number;
  readonly direct: number;
  readonly derivative: number;
}

const hasNumbers = (saved: unknown, ...keys: string[]): saved is Record<string, unknown> =>
  isObject(saved) && keys.every((key) => Number.isFinite(saved[key]));

const isTrend = (saved: unknown) => saved === null || hasNumbers(saved, "slope", "anchor", "age");
const isLoop = (saved: unknown) =>
  hasNumbers(saved, "result", "term", "error", "direct", "derivative") &&
  ["new", "manual", "automatic"].includes(saved.mode as string);

/** A reading may be absent. But a misspelt field, or a number in a string, would hold the result for ever. */
function checked(sample: Sample): Sample {
  if (!isObject(sample) || !("setpoint" in sample && "measured" in sample))
    throwInvalidValue("regulate()", "a record with setpoint and measured", sample);
  for (const key of ["setpoint", "measured", "manual", "feedforward"] as const)
    if (typeof (sample[key] ?? 0) !== "number")
      throwInvalidValue("regulate()", `a number for ${key}`, sample[key]);
  for (const key of ["kp", "ki", "kd"] as const)
    if (typeof (sample.gains?.[key] ?? 0) !== "number")
      throwInvalidValue("regulate()", `a number for ${key}`, sample.gains?.[key]);
  return sample;
}

const resultOf = ({ result }: Loop) => result;

/**
 * A PID controller with manual control, feedforward and gain scheduling. Its derivative is that of the
 * measurement, through a low-pass of `filter` seconds. A sample that is not finite holds the last result.
 * @example const valve = regulate({ kp: 2, ki: 0.1, kd: 1, min: 0, max: 100, filter: 0.5 });
 */
export function regulate(options: PidOptions & { readonly filter?: number }): Term<Sample, number> {
  refuseExtraArguments("regulate()", arguments, 1);
  const { min, max, integrate, limit, ...tuning } = controller("regulate()", options, "filter");
  const { filter = 0 } = options;
  requireSeconds("regulate(), for filter,", filter);

  function follow(trend: Trend | null, dt: number, { measured }: Sample): Trend | null {
    if (!Number.isFinite(measured)) return trend && { ...trend, age: trend.age + dt };
    const age = trend ? trend.age + dt : 0;
    if (trend && dt === 0) return trend;
    const slope = trend ? lag(filter, trend.slope, age, (measured - trend.anchor) / age) : 0;
    return { slope: isFinite(slope) ? slope : 0, anchor: measured, age: 0 };
  }

  /** The next state under automatic control, which may not be finite. */
  function automatic(loop: Loop, slope: number, dt: number, sample: Sample): Loop {
    const { setpoint, measured, gains } = sample;
    const ki = gains?.ki ?? tuning.ki;
    const ahead = sample.feedforward ?? 0;
    const error = setpoint - measured;
    const direct = (gains?.kp ?? tuning.kp) * error + ahead;
    const derivative = -(gains?.kd ?? tuning.kd) * slope;
    const rest = direct + derivative;
    if (![setpoint, measured, ki, rest].every(Number.isFinite)) return loop;
    const next = { mode: "automatic", error, direct, derivative } as const;
    if (loop.mode === "manual")
      return { ...next, result: limit(loop.result), term: limit(loop.result) - rest };

    let { term } = loop;
    if (ki !== 0) {
      // The term may be beyond a limit only to cancel the feedforward, or the rest of a result that it took over.
      const cancelled = loop.mode === "new" ? ahead : rest;
      term = clamp(term, min - Math.max(0, ahead, cancelled), max - Math.min(0, ahead, cancelled));
      const doubt = Math.abs(loop.derivative);
      term = integrate(term, ki * dt * loop.error, 1, rest + term, ahead + term, loop.direct + term, doubt);
    }
    return { ...next, result: limit(rest + term), term };
  }

  function control(loop: Loop, trend: Trend | null, dt: number, sample: Sample): Loop {
    const { manual } = sample;
    if (typeof manual === "number")
      return isFinite(manual) ? { ...loop, mode: "manual", result: manual } : loop;
    const next = automatic(loop, trend?.slope ?? 0, dt, sample);
    // It is the error that is dropped, since a wild one would overflow again on every tick.
    return isFinite(next.term + next.result) ? next : { ...loop, error: 0 };
  }

  const trend: StateField<Trend | null> = {
    initial: null,
    codec: checkedCodec("the trend of a measurement", isTrend),
  };
  const loop: StateField<Loop> = {
    initial: { mode: "new", result: limit(0), term: 0, error: 0, direct: 0, derivative: 0 },
    codec: checkedCodec("the state of a controller", isLoop),
  };
  return timed("regulate", { trend, loop }, ({ call }, x: Wire<Sample>, state, { dt }) => {
    const sample = call(checked, x);
    const trendNow = call(follow, state.trend, dt, sample);
    const loopNow = call(control, state.loop, trendNow, dt, sample);
    return [call(resultOf, loopNow), { trend: trendNow, loop: loopNow }];
  });
}
