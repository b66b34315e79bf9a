// npm run bench [-- PATTERN]: prints the tables of docs/performance.md, or the rows that match PATTERN.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { chainSource, type Notation, notations } from "./chain-source.js";
import { fleetTables } from "./fleet/tables.js";
import { figure, median, node, row, RUNS, script, table } from "./report.js";
import { tokensIn } from "./tokens.js";
import { range } from "./workload.js";
import { workloads } from "./workloads/index.js";

const wanted = new RegExp(process.argv[2] ?? "");
interface Result {
  nanoseconds: number;
  checksum: number;
}

const results = new Map<string, Record<string, Result>>();

function measured(workload: string): Record<string, Result> {
  if (results.has(workload)) return results.get(workload)!;
  const { subjects, like } = workloads[workload]!;
  const all = like ? { ...measured(like) } : {};
  for (const subject of Object.keys(subjects)) {
    const runs = range(RUNS).map(() => script<Result>("bench/measure.ts", workload, subject));
    const { checksum } = runs[0]!;
    const reference = all["hand-written"]?.checksum ?? checksum;
    if (!(Math.abs(checksum - reference) <= 1e-9 * Math.abs(reference)))
      throw new Error(`${workload}: ${subject} gives ${checksum}, and the hand-written code ${reference}`);
    all[subject] = { checksum, nanoseconds: median(runs.map((run) => run.nanoseconds)) };
  }
  results.set(workload, all);
  return all;
}

console.log(`Node ${process.version}, ${cpus()[0]?.model}, ${cpus().length} cores`);

const columns = ["hand-written", "compiled", "portable", "alien-signals", "preact", "rxjs", "most", "xstate"];
table("ns per tick", ...columns, "compiled ÷ hand");
for (const workload of Object.keys(workloads).filter((name) => wanted.test(name))) {
  const times = columns.map((subject) => measured(workload)[subject]?.nanoseconds);
  row(workload, ...times.map(figure), (times[1]! / times[0]!).toFixed(2));
}

if (wanted.test("fleet")) fleetTables();

if (wanted.test("footprint")) {
  const footprint = (name: string, size = 0) => script<number>("bench/footprint.ts", name, String(size));
  table("Measure", "Result");
  for (const heat of ["cold", "warm"])
    for (const stages of [1000, 10_000]) {
      const milliseconds = median(range(5).map(() => footprint(heat, stages)));
      row(
        `build, check, compile and tick once: ${figure(stages)} stages, ${heat}`,
        `${figure(milliseconds)} ms`,
      );
    }
  row("heap growth over 10 million ticks of cruise control", `${figure(footprint("heap", 1e7) / 1000)} kB`);
  row(
    "tokens of the lift, here and in XState",
    ["examples/lift.ts", "bench/lift-xstate.ts"].map(tokensIn).join(" and "),
  );
  row("thermostat bundle, minified and gzipped", `${figure(footprint("bundle") / 1000)} kB`);
}

if (wanted.test("types")) {
  const compilers = { "5.9": "typescript-5", "6.0": "typescript-6", "7.1": "typescript" };
  const folder = ".scratch/bench";
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: "nodenext", types: [] };
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/tsconfig.json`, JSON.stringify({ compilerOptions }));
  table("Instantiations, check time", ...Object.keys(compilers).map((version) => `TypeScript ${version}`));
  for (const notation of Object.keys(notations) as Notation[])
    for (const steps of [30, 300]) {
      writeFileSync(`${folder}/chain.ts`, chainSource(notation, steps));
      const cells = Object.values(compilers).map((compiler) => {
        const report = node(`node_modules/${compiler}/bin/tsc`, "-p", folder, "--extendedDiagnostics");
        const stat = (name: string) => Number(new RegExp(`${name}:\\s+([\\d.]+)`).exec(report)![1]);
        return `${figure(stat("Instantiations"))}, ${stat("Check time").toFixed(2)} s`;
      });
      row(`${notation}, ${steps} steps`, ...cells);
    }
  rmSync(folder, { recursive: true });
}
