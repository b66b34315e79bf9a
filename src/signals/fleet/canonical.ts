// The canonical state of a fleet. Its clock reads 0, and each key's last tick is at a negative time.
import { overdue, snapToRational, type Stopwatch } from "../../support/stopwatch.js";
import { type Node, nodesIn } from "../../dsl/node.js";
import type { Timings } from "../../dsl/timing.js";
import { gapBetween } from "./clock.js";
import { byKey } from "./order.js";
import type { Fleet, KeyState, PlainFleet } from "./versions.js";

/** What a term can tell about the time since its last tick. */
export interface TimeSensitivity {
  /** All gaps longer than this have the same effect. */
  readonly horizon: number;
  /** It can tell apart gaps that differ only by rounding, which timers cannot. */
  readonly isExact: boolean;
}

export function timeSensitivityOf(term: Node): TimeSensitivity {
  const nodes = [...nodesIn(term)];
  const timings = nodes.flatMap((node) => (node.kind === "loop" && node.state.timing) || []);
  const horizons = nodes.flatMap((node) =>
    node.kind === "get" && node.ref.kind === "clock" ? [node.horizon] : [],
  );
  let horizon = horizons.reduce((longest: number, each = Infinity) => Math.max(longest, each), 0);
  // A fleet inside the term counts time up to the deadlines of its keys, which can lie past their horizon:
  // by a millisecond for a monitor, and by any amount for `wakeIn`.
  if (nodes.some((node) => node.kind === "nest" && node.structure.name === "perKey"))
    horizon += timings.some(({ dueNeedsCallbacks }) => dueNeedsCallbacks) ? Infinity : 0.001;
  return {
    horizon,
    isExact: horizons.includes(undefined) || timings.some(({ measuresSteps }) => measuresSteps),
  };
}

function canonicalGap(state: KeyState, now: Stopwatch, { horizon, isExact }: TimeSensitivity): Stopwatch {
  const gap = gapBetween(state, now);
  // A gap that passes the horizon only by rounding is still on it, as far as a timer can tell.
  if (state.due === Infinity && overdue(gap.time, horizon)) return { time: 2 * horizon + 1, error: 0 };
  const snapped = isExact ? undefined : snapToRational(gap.time, gap.time);
  return snapped === undefined ? gap : { time: snapped, error: 0 };
}

export function canonicalFleet(fleet: Fleet, child: Timings, sensitivity: TimeSensitivity): PlainFleet {
  const rows = [...fleet.rows].sort(byKey).map((state) => {
    const instance = child.canonicalise(state.instance!);
    const { time, error } = canonicalGap(state, fleet, sensitivity);
    return { key: state.key, instance, time: 0 - time, error: 0 - error, due: child.due(instance) };
  });
  return { time: 0, error: 0, rows };
}
