import type { Stopwatch } from "../../support/stopwatch.js";
import { lateness, toleranceAt } from "./clock.js";
import type { KeyState } from "./versions.js";

/** Numbers come before strings. */
export function byKey({ key: a }: KeyState, { key: b }: KeyState): number {
  if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
  return a < b ? -1 : 1;
}

/** The earliest deadline comes first. Deadlines that differ only by rounding are ties, and go by key. */
export function byDeadline<State extends KeyState>(states: State[], now: Stopwatch): State[] {
  if (states.length === 1) return states;
  const ranked = states
    .map((state) => ({ state, late: lateness(state, now) }))
    .sort((a, b) => b.late - a.late);
  const tolerance = toleranceAt(now);
  ranked.reduce((previous, each) => {
    if (previous.late - each.late <= tolerance) each.late = previous.late;
    return each;
  });
  return ranked.sort((a, b) => b.late - a.late || byKey(a.state, b.state)).map(({ state }) => state);
}
