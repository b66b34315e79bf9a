// npm run bench:logic: verify beside SPIN and XState, and the cost of monitors. SPIN needs `spin` and `gcc`.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { buildSync } from "esbuild";
import { figure, row, RUNS, table } from "../report.js";
import { promela } from "./counters.js";
import { rules } from "./rules.js";

const folder = ".scratch/bench-logic";

const sh = (command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd: folder, encoding: "utf8" });

const measured = <Result>(subject: string, size: number) =>
  JSON.parse(sh(process.execPath, "--expose-gc", "measure.mjs", subject, String(size))) as Result;

interface Search {
  states: number;
  /** Of the search alone. */
  seconds: number;
  peak: number;
  /** The part of the peak that the search added. */
  growth: number;
}

function bySpin(search: string[], options: string[]): Search {
  writeFileSync(`${folder}/counters.pml`, promela(100));
  sh("spin", "-a", "counters.pml");
  sh("gcc", "-O2", "-DSAFETY", "-DNOREDUCE", ...search, "-w", "-o", "pan", "pan.c");
  const report = sh("./pan", "-w21", ...options);
  const stat = (pattern: RegExp) => Number(pattern.exec(report)![1]);
  if (stat(/errors: (\d+)/) > 0 || report.includes("too small")) throw new Error(report);
  const peak = stat(/([\d.]+)\s+total actual memory/) * 2 ** 20;
  return { states: stat(/(\S+) states, stored/), seconds: stat(/elapsed time (\S+)/), peak, growth: peak };
}

/** The run with the median whole time, which is from the model's text to the verdict. */
function searchRow(name: string, search: () => Search) {
  const runs = Array.from({ length: RUNS }, () => {
    const began = performance.now();
    return { ...search(), whole: (performance.now() - began) / 1000 };
  });
  const { states, whole, seconds, peak, growth } = runs.toSorted((a, b) => a.whole - b.whole)[RUNS >> 1]!;
  row(name, ...[states, whole, seconds, states / seconds, peak / 1e6, growth / states].map(figure));
}

mkdirSync(folder, { recursive: true });
// Bundled, so that compiling TypeScript is no part of the time.
buildSync({
  entryPoints: ["bench/logic/measure.ts"],
  bundle: true,
  packages: "external",
  format: "esm",
  outfile: `${folder}/measure.mjs`,
});
console.log(`Node ${process.version}, ${cpus()[0]?.model}, ${cpus().length} cores`);

table("Three counters", "states", "whole, s", "search, s", "states a second", "peak, MB", "bytes a state");
searchRow("verify", () => measured("molholes", 100));
if (["spin", "gcc"].some((tool) => spawnSync(tool, ["--version"]).error))
  console.error("spin or gcc is missing");
else {
  searchRow("SPIN, depth first", () => bySpin([], ["-m1100000"]));
  searchRow("SPIN, breadth first", () => bySpin(["-DBFS"], []));
}
searchRow("xstate/graph, modulo 25", () => measured("xstate", 25));

const windows = [10, 1000, 100_000];
table("Monitor of always, ns a tick", ...windows.map((n) => `n = ${figure(n)}`), "heap growth, kB");
for (const name of Object.keys(rules)) {
  const results = windows
    .filter((n) => n <= 1000 || rules[name]!(n).ticks === undefined)
    .map((n) => measured<{ nanoseconds: number; growth: number }>(name, n));
  const times = windows.map((_, index) => (results[index] ? figure(results[index].nanoseconds) : ""));
  row(name, ...times, figure(Math.round(Math.max(0, ...results.map(({ growth }) => growth)) / 1000)));
}
rmSync(folder, { recursive: true });
