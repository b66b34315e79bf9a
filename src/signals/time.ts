import { refuseExtraArguments, requireNumber, throwInvalidArgument } from "../support/arguments.js";
import { requireOptions } from "../support/options.js";
import type { Term } from "../dsl/term.js";
import type { Wire } from "../dsl/wiring.js";
import { slopeBetween } from "./arithmetic.js";
import { advance, numberField, stopwatchFields } from "./fields.js";
import { timed } from "./stateful.js";
import { requireWait } from "../support/stopwatch.js";

/** The seconds since the previous tick, or 0 on the first tick of this instance. */
export function timeStep(): Term<unknown, number> {
  refuseExtraArguments("timeStep()", arguments, 0);
  return timed("timeStep", {}, (_wires, _x, state, { dt }) => [dt, state]);
}

/** The seconds since this instance started. Time in which its branch was idle does not count. */
export function localTime(): Term<unknown, number> {
  refuseExtraArguments("localTime()", arguments, 0);
  return timed("localTime", stopwatchFields, ({ call }, _, state, { dt }) => {
    const next = advance(call, state, dt);
    return [next.time, next];
  });
}

/**
 * Asks for a tick that many seconds after this one, for `machine.dueIn()`, `onDemand` and `perKey`. Each
 * tick's request replaces the last, and `undefined` asks for none.
 * @example proc<number>().from(({ arg }) => (arg > 0 ? arg : undefined)).pipe(wakeIn()).as("asked");
 */
export function wakeIn(): Term<number | undefined, void> {
  refuseExtraArguments("wakeIn()", arguments, 0);
  const request = (seconds: unknown = Infinity) => requireWait("wakeIn()", "seconds or undefined", seconds);
  return timed(
    "wakeIn",
    { asked: numberField(Infinity) },
    ({ call }, seconds) => [call(() => undefined), { asked: call(request, seconds) }],
    { due: { fields: ["asked"], seconds: (asked) => asked }, horizon: 0, dueNeedsCallbacks: true },
  );
}

// A `dt` of 0 adds nothing, even if the value is infinite.
const rules = {
  rectangle: (sum: number, dt: number, last: number) => (dt > 0 ? sum + dt * last : sum),
  trapezoid: (sum: number, dt: number, last: number, x: number) =>
    dt > 0 ? sum + dt * (last / 2 + x / 2) : sum,
  backward: (sum: number, dt: number, _last: number, x: number) => (dt > 0 ? sum + dt * x : sum),
};

/** The options of `integral`. */
export interface IntegralOptions {
  /** The result on the first tick. By default 0. */
  readonly initial?: number;
  /** What each step is multiplied by: the previous value (the default), the mean of both, or the current one. */
  readonly rule?: "rectangle" | "trapezoid" | "backward";
}

/**
 * The integral over time.
 * @example proc<number>().from("arg").pipe(integral()).as("distance");
 */
export function integral(options: IntegralOptions = {}): Term<number, number> {
  refuseExtraArguments("integral()", arguments, 1);
  requireOptions("integral()", options, ["initial", "rule"]);
  const { initial = 0, rule = "rectangle" } = options;
  requireNumber("integral(), for initial,", initial, "a finite number");
  if (!Object.hasOwn(rules, rule))
    throwInvalidArgument("integral()", 'the rule "rectangle", "trapezoid" or "backward"', rule);
  const add: typeof rules.trapezoid = rules[rule];
  return timed(
    "integral",
    { sum: numberField(initial), last: numberField(0) },
    ({ call }, x: Wire<number>, state, { dt }) => {
      const sum = call(add, state.sum, dt, state.last, x);
      return [sum, { sum, last: x }];
    },
  );
}

const slopeOf = (slope: number, dt: number, last: number, x: number) =>
  dt > 0 ? slopeBetween(last, x, dt) : slope;

/** The value from which the next slope is measured. A change on a tick with a `dt` of 0 counts in the next slope. */
const anchorOf = (started: boolean, dt: number, last: number, x: number) => (started && dt === 0 ? last : x);

/** The rate of change. It is 0 on the first tick, and keeps its value on a tick whose `dt` is 0. */
export function derivative(): Term<number, number> {
  refuseExtraArguments("derivative()", arguments, 0);
  const fields = { slope: numberField(0), last: numberField(0) };
  return timed("derivative", fields, ({ call }, x: Wire<number>, state, { dt, started }) => {
    const slope = call(slopeOf, state.slope, dt, state.last, x);
    return [slope, { slope, last: call(anchorOf, started, dt, state.last, x) }];
  });
}
