// Windows, and the instants from which they are measured.
import { throwInvalidArgument, throwUsageError } from "../support/arguments.js";
import { requireOptions } from "../support/options.js";
import {
  timeAfter,
  elapsedBetween,
  overdue,
  roundingError,
  reached,
  canonicalStopwatch,
  type Stopwatch,
} from "../support/stopwatch.js";

type Bounds = number | readonly [low: number, high: number];

/** How far an operator looks. A number `n` means `[0, n]`. Both ends count, and `high` may be `Infinity`. */
export type TimeWindow =
  { readonly ticks: Bounds; readonly seconds?: never } | { readonly seconds: Bounds; readonly ticks?: never };

/** A `TimeWindow` that has been validated. */
export interface Span {
  readonly inSeconds: boolean;
  readonly low: number;
  readonly high: number;
}

export const UNBOUNDED: Span = { inSeconds: false, low: 0, high: Infinity };
export const ONE_TICK_AWAY: Span = { inSeconds: false, low: 1, high: 1 };

export function spanOf(where: string, window: TimeWindow | undefined): Span {
  if (window === undefined) return UNBOUNDED;
  requireOptions(where, window, ["ticks", "seconds"]);
  const inSeconds = window.seconds !== undefined;
  if (inSeconds === (window.ticks !== undefined))
    throwUsageError(`${where} expects a window with one of ticks and seconds`);
  const bounds: unknown = window.seconds ?? window.ticks;
  const ends: unknown[] = Array.isArray(bounds) ? bounds : [0, bounds];
  if (ends.length !== 2) throwInvalidArgument(where, "a window of n or [low, high]", bounds);
  const fits = inSeconds ? Number.isFinite : Number.isSafeInteger;
  ends.forEach((end, index) => {
    if (!(fits(end) && (end as number) >= 0) && !(index === 1 && end === Infinity))
      throwInvalidArgument(
        where,
        `${inSeconds ? "a number of seconds" : "a whole number of ticks"}, 0 or more`,
        end,
      );
  });
  const [low, high] = ends as [number, number];
  if (low > high) throwInvalidArgument(where, `a window that ends at or after its start, ${low}`, high);
  return low === 0 && high === Infinity ? UNBOUNDED : { inSeconds, low, high };
}

/** When a tick happened. With the clock's rounding error, ages stay exact after any uptime. */
export interface Instant extends Stopwatch {
  readonly tick: number;
}

export const ORIGIN: Instant = { tick: 0, time: 0, error: 0 };

export function following({ tick, time, error }: Instant, dt: number): Instant {
  const sum = timeAfter(time, error, dt);
  return { tick: tick + 1, time: sum, error: roundingError(time, error, dt, sum) };
}

export const ageOf = (span: Span, at: Instant, now: Instant) =>
  span.inSeconds ? elapsedBetween(at, now) : now.tick - at.tick;

/** Whether the window that is measured from `at` has begun. */
export const hasOpened = (span: Span, at: Instant, now: Instant) => reached(ageOf(span, at, now), span.low);

export const hasClosed = (span: Span, at: Instant, now: Instant) => overdue(ageOf(span, at, now), span.high);

/** A window in seconds has no known last tick, since the next may take no time. */
export const isLastTick = (span: Span, at: Instant, now: Instant) =>
  !span.inSeconds && now.tick - at.tick >= span.high;

/**
 * `at` as it would be if `now` were the origin. All instants that leave the same time to wait give the same
 * result.
 */
export function rebased(span: Span, at: Instant, now: Instant): Instant {
  const ignoresAge = span.high === Infinity && hasOpened(span, at, now);
  if (!span.inSeconds) return { tick: ignoresAge ? 0 - span.low : at.tick - now.tick, time: 0, error: 0 };
  if (ignoresAge) return { tick: 0, time: 0 - span.low, error: 0 };
  const time = now.time - at.time;
  const age = canonicalStopwatch({
    time,
    error: roundingError(now.time, 0, -at.time, time) + (now.error - at.error),
  });
  return { tick: 0, time: 0 - age.time, error: 0 - age.error };
}

/** A window in seconds closes on the first tick past its end, so a tick is asked for this much later. */
const MARGIN = 0.001;

/** The seconds until the tick that closes the window. */
export const closesIn = (span: Span, at: Instant | undefined, now: Instant) =>
  at && span.inSeconds ? span.high - ageOf(span, at, now) + MARGIN : Infinity;
