// Measures what is not the time of a tick, one thing for each process, and prints JSON.
import { build } from "esbuild";
import { start } from "molholes";
import { gzipSync } from "node:zlib";
import { cruiseControl } from "../examples/cruise-control.js";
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

  /** Bytes of the thermostat with `start`, minified and gzipped. */
  async bundle() {
    const contents = `import { start } from "molholes"; import { thermostat } from "./examples/thermostat.ts";
      console.log(start(thermostat).step({ temperature: 18, target: 20 }));`;
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: "." },
      bundle: true,
      minify: true,
      format: "esm",
      write: false,
    });
    return gzipSync(outputFiles[0]!.contents, { level: 9 }).length;
  },
};

const [name, size] = process.argv.slice(2) as [string, string];
console.log(JSON.stringify(await measures[name]!(Number(size))));
