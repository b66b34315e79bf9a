import { refuseExtraArguments, requireNumber, requireSeconds } from "../support/arguments.js";
import type { Term } from "../dsl/term.js";
import type { Wire } from "../dsl/wiring.js";
import { lag } from "./arithmetic.js";
import { requireOrder, sampled } from "./sampled.js";
import { booleanField, numberField } from "./fields.js";
import { stateful } from "./stateful.js";

const finiteOr = (value: number, old: number) => (isFinite(value) ? value : old);
const hasStarted = (started: boolean, value: number) => started || isFinite(value);

/** A term whose result starts at its first finite input, and from then on follows it by `approach`. */
function follower(name: string, approach: (value: number, dt: number, x: number) => number): never {
  // A snapshot from release 0.1 may hold a value that is not finite.
  const next = (started: boolean, value: number, dt: number, x: number) =>
    started && isFinite(value) ? approach(value, dt, x) : x;
  return sampled(name, { value: numberField(0) }, ({ call }, x, state, dt) => {
    const value = call(next, state.started, state.value, dt, x);
    return [
      value,
      { value: call(finiteOr, value, state.value), started: call(hasStarted, state.started, value) },
    ];
  });
}

/** A first-order low-pass filter with this time constant, exact for any step. It starts at its first finite input. */
export function lowPass(seconds: number): Term<number, number> {
  refuseExtraArguments("lowPass()", arguments, 1);
  requireSeconds("lowPass()", seconds);
  return follower("lowPass", (value, dt, x) => lag(seconds, value, dt, x));
}

/** Follows its input, rising by at most `rise` and falling by at most `fall` a second. It starts at its first finite input. */
export function rateLimit(rise: number, fall: number = rise): Term<number, number> {
  refuseExtraArguments("rateLimit()", arguments, 2);
  for (const rate of [rise, fall]) requireNumber("rateLimit()", rate, "a number, 0 or more");
  return follower("rateLimit", (value, dt, x) =>
    dt > 0 ? Math.min(value + rise * dt, Math.max(value - fall * dt, x)) : value,
  );
}

/**
 * Turns true at or above `high`, and false at or below `low`. Between them it stays as it was.
 * @example proc<number>().from("arg").pipe(hysteresis(60, 70)).as("damp");
 */
export function hysteresis(low: number, high: number, initial = false): Term<number, boolean> {
  refuseExtraArguments("hysteresis()", arguments, 3);
  requireOrder("hysteresis()", ["low", low], ["high", high]);
  const next = (on: boolean, x: number) => x >= high || (on && !(x <= low));
  return stateful(
    "hysteresis",
    { on: booleanField(Boolean(initial)) },
    ({ call }, x: Wire<number>, state) => {
      const on = call(next, state.on, x);
      return [on, { on }];
    },
  );
}
