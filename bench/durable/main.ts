// Measures `folder` against its targets, with real fsync.
// Usage: tsx bench/durable/main.ts [--keys 1000000] [--in FOLDER]. Build first, and give a folder on a real disk.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { buildSync } from "esbuild";
import type { Phases } from "./phases.js";

const { values: options } = parseArgs({
  options: { keys: { type: "string", default: "1000000" }, in: { type: "string", default: tmpdir() } },
});
const root = mkdtempSync(join(options.in, "molholes-bench-"));

// Compiled here, so that tsx's own thread does not count towards a phase's memory.
const script = buildSync({
  entryPoints: [join(import.meta.dirname, "phases.ts")],
  bundle: true,
  format: "esm",
  packages: "external",
  write: false,
}).outputFiles[0]!.text;

type Figures<Phase extends keyof Phases> = Awaited<ReturnType<Phases[Phase]>> & {
  pause: number;
  memory: number;
};

function measure<Phase extends keyof Phases>(phase: Phase, folder: string): Figures<Phase> {
  const args = ["--input-type=module", "--eval", script, phase, join(root, folder), options.keys];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" })) as Figures<Phase>;
}

function row(what: string, value: number, unit: string, target = ""): void {
  const figure = value.toLocaleString("en", { maximumFractionDigits: value < 100 ? 1 : 0 });
  console.log(`| ${what} | ${figure} ${unit} | ${target} |`);
}

try {
  console.log(
    `| At ${Number(options.keys).toLocaleString("en")} keys | Measured | Target |\n| --- | --- | --- |`,
  );
  const fill = measure("fill", "main");
  row("events for new keys", fill.newKeys, "a second", "10,000");
  row("events for stored keys", fill.oldKeys, "a second", "10,000");
  row("events with an id each", fill.withIds, "a second");
  row("size on disk", fill.disk, "MB");

  const outputs = measure("outputs", "outputs");
  row("events with an output each, in a new folder", outputs.withOutputs, "a second");

  const bare = measure("bare", "bare");
  row("bare batched writes", bare.writes, "a second");
  row("time of an event, beside a bare write", bare.writes / fill.oldKeys, "times", "6");

  const restart = measure("restart", "main");
  row("restart, until the first send is stored", restart.firstSend, "ms", "1,000");
  row("events just after a restart", restart.events, "a second");

  const overdue = measure("overdue", "main");
  row(`${overdue.count.toLocaleString("en")} overdue timers drain in`, overdue.drain, "s");
  row("events accepted meanwhile", overdue.accepted, "events", "some");
  row("the slowest of those", overdue.slowestSend, "ms");

  const churn = measure("churn", "churn");
  row("disk while keys come and go, first half", churn.firstHalf, "MB");
  row("the same, second half", churn.secondHalf, "MB", "no more");

  const all = [fill, outputs, restart, overdue, churn];
  row("peak resident memory", Math.max(...all.map(({ memory }) => memory)), "MB", "300");
  row("longest pause of the event loop", Math.max(...all.map(({ pause }) => pause)), "ms", "150");
} finally {
  rmSync(root, { recursive: true });
}
