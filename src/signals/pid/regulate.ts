import { refuseExtraArguments, requireSeconds } from "../../support/arguments.js";
import { throwInvalidValue } from "../../support/errors.js";
import { isObject } from "../../support/values.js";
import type { Term } from "../../dsl/term.js";
import type { Wire } from "../../dsl/wiring.js";
import { clamp, lag, saturate, slopeBetween } from "../arithmetic.js";
import { checkedCodec, type StateField } from "../fields.js";
import { timed } from "../stateful.js";
import { type PidOptions, tuningOf } from "./tuning.js";

// A type alias can be inlined in users' declaration files. An interface would have to be exported.
type RegulatorInput = {
  readonly setpoint: number;
  readonly measured: number;
  /** While it is a number, it is the result. */
  readonly manual?: number | undefined;
  /** Added to the result, before the limits. */
  readonly feedforward?: number | undefined;
  /** In place of the options, on this tick. */
  readonly gains?: { readonly [Gain in "kp" | "ki" | "kd"]?: number | undefined } | undefined;
};

/** The filtered `slope` of the measurement, the last finite measurement (`anchor`), and that one's `age` in seconds. */
interface Trend {
  readonly slope: number;
  readonly anchor: number;
  readonly age: number;
}

interface RegulatorState {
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
const isRegulatorState = (saved: unknown) =>
  hasNumbers(saved, "result", "term", "error", "direct", "derivative") &&
  ["new", "manual", "automatic"].includes(saved.mode as string);

/** A reading may be `undefined`. A misspelt field or a string is refused, since it would freeze the result for ever. */
function checkSample(sample: RegulatorInput): RegulatorInput {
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

const resultOf = ({ result }: RegulatorState) => result;

/**
 * A PID controller with manual control, feedforward and gain scheduling. Its derivative is that of the
 * measurement, through a low-pass of `filter` seconds. A sample that is not finite holds the last result.
 * @example const valve = regulate({ kp: 2, ki: 0.1, kd: 1, min: 0, max: 100, filter: 0.5 });
 */
export function regulate(options: PidOptions & { readonly filter?: number }): Term<RegulatorInput, number> {
  refuseExtraArguments("regulate()", arguments, 1);
  const { min, max, integrate, limit, ...tuning } = tuningOf("regulate()", options, "filter");
  const { filter = 0 } = options;
  requireSeconds("regulate(), for filter,", filter);

  function updateTrend(trend: Trend | null, dt: number, { measured }: RegulatorInput): Trend | null {
    if (!trend) return Number.isFinite(measured) ? { slope: 0, anchor: measured, age: 0 } : null;
    if (dt === 0) return trend;
    const age = saturate(trend.age + dt);
    if (!Number.isFinite(measured)) return { ...trend, age };
    const raw = slopeBetween(trend.anchor, measured, age);
    // A step so short that the raw slope overflows is a jump, to which the filter's response is still finite.
    const slope = Number.isFinite(raw)
      ? lag(filter, trend.slope, age, raw)
      : trend.slope + (measured - trend.anchor) / filter;
    return { slope: isFinite(slope) ? slope : 0, anchor: measured, age: 0 };
  }

  /** The next state under automatic control, which may not be finite. */
  function automatic(
    loop: RegulatorState,
    slope: number,
    dt: number,
    sample: RegulatorInput,
  ): RegulatorState {
    const { setpoint, measured, gains } = sample;
    const ki = gains?.ki ?? tuning.ki;
    const feedforward = sample.feedforward ?? 0;
    const error = setpoint - measured;
    const direct = (gains?.kp ?? tuning.kp) * error + feedforward;
    const derivative = -(gains?.kd ?? tuning.kd) * slope;
    const rest = direct + derivative;
    if (![setpoint, measured, ki, rest].every(Number.isFinite)) return loop;
    const next = { mode: "automatic", error, direct, derivative } as const;
    if (loop.mode === "manual")
      return { ...next, result: limit(loop.result), term: limit(loop.result) - rest };

    let { term } = loop;
    if (ki !== 0) {
      // The integral term may pass a limit only by as much as cancels the feedforward, or, after a return from
      // manual control, the other terms.
      const cancelled = loop.mode === "new" ? feedforward : rest;
      term = clamp(
        term,
        min - Math.max(0, feedforward, cancelled),
        max - Math.min(0, feedforward, cancelled),
      );
      const slack = Math.abs(loop.derivative);
      // `ki * dt` may overflow, and an error of 0 must still add nothing.
      const step = loop.error === 0 ? 0 : ki * dt * loop.error;
      term = integrate(term, step, 1, rest + term, feedforward + term, loop.direct + term, slack);
    }
    return { ...next, result: limit(rest + term), term };
  }

  function control(
    loop: RegulatorState,
    trend: Trend | null,
    dt: number,
    sample: RegulatorInput,
  ): RegulatorState {
    const { manual } = sample;
    if (typeof manual === "number")
      return isFinite(manual) ? { ...loop, mode: "manual", result: manual } : loop;
    const next = automatic(loop, trend?.slope ?? 0, dt, sample);
    // After an overflow the stored error is cleared, or integrating it would overflow again on every tick.
    return isFinite(next.term + next.result) ? next : { ...loop, error: 0 };
  }

  const trend: StateField<Trend | null> = {
    initial: null,
    codec: checkedCodec("the trend of a measurement", isTrend),
  };
  const loop: StateField<RegulatorState> = {
    initial: { mode: "new", result: limit(0), term: 0, error: 0, direct: 0, derivative: 0 },
    codec: checkedCodec("the state of a controller", isRegulatorState),
  };
  return timed("regulate", { trend, loop }, ({ call }, x: Wire<RegulatorInput>, state, { dt }) => {
    const sample = call(checkSample, x);
    const trendNow = call(updateTrend, state.trend, dt, sample);
    const loopNow = call(control, state.loop, trendNow, dt, sample);
    return [call(resultOf, loopNow), { trend: trendNow, loop: loopNow }];
  });
}
