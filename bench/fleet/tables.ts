import { figure, median, row, RUNS, script, table } from "../report.js";
import { range } from "../workload.js";
import { subjects } from "./subjects.js";

const measure = <Field extends string>(subject: string, size: number) =>
  script<Record<Field, number>>("bench/fleet/measure.ts", subject, String(size));

/** The ratios are to `JSON.stringify` and `JSON.parse` on the same text, in the same process. */
export function snapshotTable(): void {
  table("Snapshot as text", "save, ms", "times JSON", "restore, ms", "times JSON", "bytes a key");
  for (const size of [10_000, 100_000, 1_000_000]) {
    const runs = range(RUNS).map(() =>
      measure<"save" | "restore" | "stringify" | "parse" | "bytes">("storing", size),
    );
    const columns = [
      runs.map((run) => run.save),
      runs.map((run) => run.save / run.stringify),
      runs.map((run) => run.restore),
      runs.map((run) => run.restore / run.parse),
      runs.map((run) => run.bytes),
    ];
    row(`${figure(size)} keys`, ...columns.map((values) => figure(median(values))));
  }
}

export function fleetTables(): void {
  const names = Object.keys(subjects);
  let bytes: number[] = [];
  table("ns per event", ...names);
  for (const size of [100, 10_000, 100_000, 1_000_000]) {
    const results = names.map((name) =>
      range(size < 1e6 ? RUNS : 1).map(() => measure<"nanoseconds" | "bytes" | "checksum">(name, size)),
    );
    const sums = results.map(([first]) => first!.checksum);
    if (new Set(sums).size > 1) throw new Error(`the subjects count ${sums.join(", ")} alarms`);
    row(`${figure(size)} keys`, ...results.map((runs) => figure(median(runs.map((run) => run.nanoseconds)))));
    bytes = results.map(([first]) => first!.bytes);
  }
  row("bytes a key", ...bytes.map(figure));

  snapshotTable();
  const growth = figure(measure<"bytes">("churn", 1000).bytes / 1000);
  console.log(`\nHeap growth while five million keys come and go: ${growth} kB`);
}
