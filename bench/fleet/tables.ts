import { figure, median, row, RUNS, script, table } from "../report.js";
import { range } from "../workload.js";
import { subjects } from "./subjects.js";

const measure = <Field extends string>(subject: string, size: number) =>
  script<Record<Field, number>>("bench/fleet/measure.ts", subject, String(size));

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

  table("Snapshot as text", "save, ms", "restore, ms", "bytes a key");
  for (const size of [10_000, 100_000, 1_000_000]) {
    const stored = measure<"save" | "restore" | "bytes">("storing", size);
    row(`${figure(size)} keys`, ...[stored.save, stored.restore, stored.bytes].map(figure));
  }
  const growth = figure(measure<"bytes">("churn", 1000).bytes / 1000);
  console.log(`\nHeap growth while five million keys come and go: ${growth} kB`);
}
