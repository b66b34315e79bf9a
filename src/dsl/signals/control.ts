import { requireNumber, requireOptions, requireSeconds } from "../arguments.js";
import { UsageError } from "../errors.js";
import type { Term } from "../term.js";
import type { Wire } from "../wiring.js";
import { empty, push, type Queue, queued, toArray } from "./queue.js";
import { type Field, flag, numeric, stateful, timed, verified } from "./stateful.js";
import { anchorOf, slopeOf } from "./time.js";

function requireOrder(where: string, [lower, low]: [string, number], [upper, high]: [string, number]): void {
  requireNumber(`${where}, for ${lower},`, low, "a number");
  requireNumber(`${where}, for ${upper},`, high, "a number");
  if (low > high)
    throw new UsageError(
      "invalid-argument",
      `${where} has ${lower} ${low} above ${upper} ${high}: swap them`,
    );
}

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

/**
 * A PID controller, from the error (setpoint minus measurement) to the control value. The integral
 * grows only as far as takes the result to a limit, so it does not wind up.
 */
export function pid(options: PidOptions): Term<number, number> {
  requireOptions("pid()", options, ["kp", "ki", "kd", "min", "max"]);
  const { kp, ki = 0, kd = 0, min = -Infinity, max = Infinity } = options;
  for (const [name, gain] of Object.entries({ kp, ki, kd }))
    requireNumber(`pid(), for ${name},`, gain, "a finite number");
  requireOrder("pid()", ["min", min], ["max", max]);

  const unlimited = (error: number, sum: number, slope: number) => kp * error + ki * sum + kd * slope;
  const integrate = (sum: number, dt: number, previous: number, error: number, slope: number) => {
    const wanted = dt > 0 ? sum + dt * previous : sum;
    const before = unlimited(error, sum, slope);
    const after = unlimited(error, wanted, slope);
    if (after > max && after > before) return before < max ? sum + (max - before) / ki : sum;
    if (after < min && after < before) return before > min ? sum + (min - before) / ki : sum;
    return wanted;
  };
  const limit = (value: number) => (value > max ? max : value < min ? min : value);
  const fields = { sum: numeric(0), slope: numeric(0), last: numeric(0), anchor: numeric(0) };
  return timed("pid", fields, ({ call }, error: Wire<number>, state, { dt, started }) => {
    const slope = call(slopeOf, state.slope, dt, state.anchor, error);
    const sum = call(integrate, state.sum, dt, state.last, error, slope);
    const anchor = call(anchorOf, started, dt, state.anchor, error);
    return [call(limit, call(unlimited, error, sum, slope)), { sum, slope, last: error, anchor }];
  });
}

/** A term whose result starts at its first input, and from then on follows it by `approach`. */
function follower(name: string, approach: (value: number, dt: number, x: number) => number): never {
  const next = (started: boolean, value: number, dt: number, x: number) =>
    started ? approach(value, dt, x) : x;
  return timed(name, { value: numeric(0) }, ({ call }, x: Wire<number>, state, { dt, started }) => {
    const value = call(next, started, state.value, dt, x);
    return [value, { value }];
  });
}

/** A first-order low-pass filter with this time constant, exact for any step. It starts at its first input. */
export function lowPass(seconds: number): Term<number, number> {
  requireSeconds("lowPass()", seconds);
  return follower("lowPass", (value, dt, x) => {
    if (seconds === 0) return x;
    return dt > 0 ? value - Math.expm1(-dt / seconds) * (x - value) : value;
  });
}

/** Follows its input, rising by at most `rise` and falling by at most `fall` a second. It starts at its first input. */
export function rateLimit(rise: number, fall: number = rise): Term<number, number> {
  for (const rate of [rise, fall]) requireNumber("rateLimit()", rate, "a number, 0 or more");
  return follower("rateLimit", (value, dt, x) =>
    dt > 0 ? Math.min(value + rise * dt, Math.max(value - fall * dt, x)) : value,
  );
}

/** Turns true at or above `high`, and false at or below `low`. Between them it stays as it was. */
export function hysteresis(low: number, high: number, initial = false): Term<number, boolean> {
  requireOrder("hysteresis()", ["low", low], ["high", high]);
  const next = (on: boolean, x: number) => x >= high || (on && !(x <= low));
  return stateful("hysteresis", { on: flag(Boolean(initial)) }, ({ call }, x: Wire<number>, state) => {
    const on = call(next, state.on, x);
    return [on, { on }];
  });
}

const isNumber = (item: unknown) => typeof item === "number";

/**
 * The mean of the last `length` values, or of all so far until there are that many. Values are summed in
 * blocks and never subtracted, so no error builds up, and a `NaN` leaves when its value does.
 */
export function movingAverage(length: number): Term<number, number> {
  requireNumber("movingAverage()", length, "a whole number, 1 or more");
  // `tails[i]` is the sum of the previous block from index i on. The current block is `block`.
  const tails: Field<readonly number[]> = {
    initial: [],
    codec: verified(
      `the sums of a window of ${length}`,
      (saved) => Array.isArray(saved) && [0, length].includes(saved.length) && saved.every(isNumber),
    ),
  };
  const size: Field<number> = {
    initial: 0,
    codec: verified(`a count below ${length}`, (saved) => typeof saved === "number" && saved < length),
  };
  const add = (sum: number, x: number) => sum + x;
  const grow = (count: number) => (count + 1) % length;
  const mean = (before: readonly number[], count: number, sum: number) =>
    before.length > 0 ? (sum + (before[count + 1] ?? 0)) / length : sum / (count + 1);
  const close = (count: number, before: readonly number[], block: Queue<number>) => {
    if (count > 0) return before;
    const sums = toArray(block);
    for (let index = length - 2; index >= 0; index--) sums[index]! += sums[index + 1]!;
    return sums;
  };
  const restart =
    <Value>(fresh: Value) =>
    (count: number, value: Value) =>
      count > 0 ? value : fresh;
  const [restartSum, restartBlock] = [restart(0), restart<Queue<number>>(empty)];
  const fields = { tails, size, sum: numeric(0), block: queued<number>("numbers", isNumber) };
  return stateful("movingAverage", fields, ({ call }, x: Wire<number>, state) => {
    const [sum, block, count] = [
      call(add, state.sum, x),
      call(push<number>, state.block, x),
      call(grow, state.size),
    ];
    return [
      call(mean, state.tails, state.size, sum),
      {
        tails: call(close, count, state.tails, block),
        size: count,
        sum: call(restartSum, count, sum),
        block: call(restartBlock, count, block),
      },
    ];
  });
}
