// Measures what is not the time of a tick, one thing for each process, and prints JSON.
import { start } from "molholes";
import { cruiseControl } from "../examples/cruise-control.js";
import { bundleSize } from "./bundle.js";
import { between, coefficients, filter, series } from "./workloads/chain.js";

/** Milliseconds from no term to the end of the first tick. */
function startup(stages: number): number {
  gc!();
  const began = performance.now();
  start(between(series(coefficients(stages).map(filter)))).step({ x: 1 });
  return performance.now() - began;
}

const measures: Record<string, (size: number) => number | Promise<number>> = {
  cold: startup,

  warm(stages) {
    for (let count = 0; count < 5; count++) startup(1000);
    return startup(stages);
  },

  /** Bytes that the heap grows by. */
  heap(ticks) {
    const { step } = start(cruiseControl);
    const commands = ["set", undefined, undefined, "brake", undefined, "resume", undefined] as const;
    const after = (count: number) => {
      for (let tick = 0; tick < count; tick++)
        step({ dt: 0.01, pedal: 0.2, slope: 0, command: commands[tick % 7] });
      gc!();
      return process.memoryUsage().heapUsed;
    };
    after(1e6);
    const before = after(1e5);
    return after(ticks) - before;
  },

  bundle: bundleSize,
};

const [name, size] = process.argv.slice(2) as [string, string];
console.log(JSON.stringify(await measures[name]!(Number(size))));
