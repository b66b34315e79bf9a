// Measures one subject of one workload, in a process of its own, and prints JSON.
import { do_not_optimize, measure } from "mitata";
import { workloads } from "./workloads/index.js";

const [workload, subject] = process.argv.slice(2) as [string, string];
const tick = await workloads[workload]!.subjects[subject]!();

// No two neighbours are equal, even 10,000 apart, so no library can skip a tick.
const samples = Float64Array.from({ length: 1021 }, (_, index) => ((index + 1) * 0.6180339887) % 1);
let next = 0;

function batch(ticks: number): number {
  let sum = 0;
  for (let count = 0; count < ticks; count++) {
    sum += tick(samples[next]!);
    next = next + 1 === samples.length ? 0 : next + 1;
  }
  return sum;
}

const BATCH = 500;
let checksum = 0;
for (let count = 0; count < 60; count++) checksum += batch(BATCH);
const { p50 } = await measure(() => do_not_optimize(batch(BATCH)), { min_cpu_time: 5e8 });
console.log(JSON.stringify({ nanoseconds: p50 / BATCH, checksum }));
