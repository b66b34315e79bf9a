// Takes one measurement, in a process of its own, and prints JSON.
import { clock, input, output, proc, program, resources, start } from "molholes";
import { monitor } from "molholes/logic";
import { byMolholes, byXState } from "./counters.js";
import { type Reading, rules } from "./rules.js";

const [subject, size] = [process.argv[2]!, Number(process.argv[3])];

const TICKS = 10_000_000;

async function search(run: (modulus: number) => number | Promise<number>) {
  const [before, began] = [process.memoryUsage.rss(), performance.now()];
  const states = await run(size);
  const peak = process.resourceUsage().maxRSS * 1024;
  return { states, seconds: (performance.now() - began) / 1000, peak, growth: peak - before };
}

function watch() {
  const io = resources({ dt: clock(), reading: input<Reading>(), ok: output<boolean>() });
  const { formula, ticks = TICKS } = rules[subject]!(size);
  const body = proc()
    .read(io.reading)
    .feed("ok", monitor(formula), ({ reading }) => reading)
    .write(io.ok, ({ ok }) => ok);
  const { step } = start(program(io, body));
  // Requests come on one tick in three, and each is answered just before its window closes.
  const inputs = [0, 1, 2, 3].map((bits) => ({ dt: 1, reading: { p: (bits & 1) > 0, q: bits > 1 } }));
  let [tick, failures] = [0, 0];
  const batch = (count: number) => {
    for (const end = tick + count; tick < end; tick++)
      if (!step(inputs[Number(tick % 3 === 0) + 2 * Number(tick % size === 0)]!).ok) failures++;
  };
  const heap = () => (gc!(), process.memoryUsage().heapUsed);
  batch(ticks / 10);
  const [before, began] = [heap(), performance.now()];
  batch(ticks);
  const nanoseconds = ((performance.now() - began) * 1e6) / ticks;
  if (failures > 0) throw new Error(`${subject} failed ${failures} times`);
  return { nanoseconds, growth: heap() - before };
}

const searches: Record<string, Parameters<typeof search>[0]> = { molholes: byMolholes, xstate: byXState };
console.log(JSON.stringify(searches[subject] ? await search(searches[subject]) : watch()));
