import { throwInvalidArgument, requireNumber } from "../support/arguments.js";
import { requireOptions } from "../support/options.js";
import type { Term } from "../dsl/term.js";
import type { Wire } from "../dsl/wiring.js";
import { numeric, timed } from "./stateful.js";
import { requireWait } from "../support/stopwatch.js";
import { advance, stopwatch } from "./stopwatch.js";

/** The seconds since the previous tick, or 0 on the first tick of this instance. Custom timed terms start here. */
export function timeStep(): Term<unknown, number> {
  return timed("timeStep", {}, (_wires, _x, state, { dt }) => [dt, state]);
}

/** The seconds since this instance started. Time in which its branch was idle does not count. */
export function localTime(): Term<unknown, number> {
  return timed("localTime", stopwatch, ({ call }, _, state, { dt }) => {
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
  const request = (seconds: unknown = Infinity) => requireWait("wakeIn()", "seconds or undefined", seconds);
  return timed(
    "wakeIn",
    { asked: numeric(Infinity) },
    ({ call }, seconds) => [call(() => undefined), { asked: call(request, seconds) }],
    { due: (asked: number) => asked, horizon: 0 },
  );
}

// A step of no time adds nothing, even if the value is infinite.
const rules = {
  rectangle: (sum: number, dt: number, last: number) => (dt > 0 ? sum + dt * last : sum),
  trapezoid: (sum: number, dt: number, last: number, x: number) =>
    dt > 0 ? sum + (dt / 2) * (last + x) : sum,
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
  requireOptions("integral()", options, ["initial", "rule"]);
  const { initial = 0, rule = "rectangle" } = options;
  requireNumber("integral(), for initial,", initial, "a finite number");
  if (!Object.hasOwn(rules, rule))
    throwInvalidArgument("integral()", 'the rule "rectangle", "trapezoid" or "backward"', rule);
  const add: typeof rules.trapezoid = rules[rule];
  return timed(
    "integral",
    { sum: numeric(initial), last: numeric(0) },
    ({ call }, x: Wire<number>, state, { dt }) => {
      const sum = call(add, state.sum, dt, state.last, x);
      return [sum, { sum, last: x }];
    },
  );
}

export const slopeOf = (slope: number, dt: number, last: number, x: number) =>
  dt > 0 ? (x - last) / dt : slope;

/** A change during a step of no time is left for the next step that has some. */
export const anchorOf = (started: boolean, dt: number, last: number, x: number) =>
  started && dt === 0 ? last : x;

/** The rate of change. It is 0 on the first tick, and keeps its value over a step of no time. */
export function derivative(): Term<number, number> {
  const fields = { slope: numeric(0), last: numeric(0) };
  return timed("derivative", fields, ({ call }, x: Wire<number>, state, { dt, started }) => {
    const slope = call(slopeOf, state.slope, dt, state.last, x);
    return [slope, { slope, last: call(anchorOf, started, dt, state.last, x) }];
  });
}
