// Brings forward the deadlines of a fleet that is restored into an edited program.
//
// Most deadlines are computed from an instance's state when it is loaded. One that a callback gave is only stored,
// and an idle key would wait for it even if the callback now gives a shorter time. So each such instance gets a
// dry run: a tick with no event and no time, of which only the deadline is kept.
//
// A term that reacts to a tick with no event can give an earlier deadline in a dry run without any edit. A restore
// must not change what it does, so saving makes the same dry runs, and notes those deadlines in `dryRunDues`.
import type { Codec } from "../../dsl/codec.js";
import type { DryRun } from "../../dsl/structure.js";
import type { Timings } from "../../dsl/timing.js";
import { describe } from "../../support/values.js";
import { toleranceAt } from "./clock.js";
import type { Fleet, KeyState } from "./versions.js";

type DryRunDues = readonly (number | null)[];

const isColumn = (saved: unknown, length: number): saved is DryRunDues =>
  Array.isArray(saved) &&
  saved.length === length &&
  saved.every((due) => due === null || typeof due === "number");

export function withEditedDeadlines(codec: Codec<Fleet>, timings: Timings, dryRun: DryRun): Codec<Fleet> {
  // A callback may take a snapshot, which must not start further dry runs.
  let isRunning = false;

  /** The deadline after a dry run, or `null` if that is no earlier than `expected`. */
  function earlierDue(state: KeyState, expected: number): number | null {
    if (isRunning) return null;
    isRunning = true;
    try {
      const due = timings.due(dryRun(state.instance)!);
      return due + toleranceAt(state) < expected ? due : null;
    } catch {
      // The error will be reported if a real tick meets it.
      return null;
    } finally {
      isRunning = false;
    }
  }

  return {
    save({ time, error, rows }) {
      const saved = codec.save({ time, error, rows }) as object;
      const dryRunDues = rows.map((state) => earlierDue(state, state.due));
      return dryRunDues.some((due) => due !== null) ? { ...saved, dryRunDues } : saved;
    },
    load(saved, throwMismatch) {
      const { time, error, rows } = codec.load(saved, throwMismatch);
      const { dryRunDues = rows.map(() => null) } = saved as { dryRunDues?: unknown };
      if (!isColumn(dryRunDues, rows.length))
        return throwMismatch(`it has ${describe(dryRunDues)} for the 'dryRunDues' of ${rows.length} keys`);
      const checked = rows.map((state, index) => {
        const due = earlierDue(state, Math.min(state.due, dryRunDues[index] ?? Infinity));
        return due === null ? state : { ...state, due };
      });
      return { time, error, rows: checked };
    },
  };
}
