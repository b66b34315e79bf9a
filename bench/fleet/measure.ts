// Measures one subject over a number of keys, in a process of its own, and prints JSON.
import { clock, input, output, proc, program, resources, start } from "molholes";
import { parseSnapshot, stringifySnapshot } from "molholes/host";
import { perKey, timeout } from "molholes/signals";
import { fleet, type Monitor, monitorOf, subjects } from "./subjects.js";

const [subject, size] = [process.argv[2]!, Number(process.argv[3])];
const keys = Array.from({ length: size }, (_, index) => ["sensor", index].join(" "));
const heap = () => (gc!(), process.memoryUsage().heapUsed);

let seed = 1;
const random = () => (seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;

/** Each key hears a reading about every two minutes. */
const dt = 120 / size;
const fill = (monitor: Monitor) => keys.forEach((key) => monitor(key, 0.5, dt));

function timed<Result>(action: () => Result): [milliseconds: number, Result] {
  const began = performance.now();
  const result = action();
  return [performance.now() - began, result];
}

function events() {
  const [monitor, empty] = [subjects[subject]!(), heap()];
  fill(monitor);
  const bytes = (heap() - empty) / size;
  const batch = (count: number) => {
    let alarms = 0;
    while (count-- > 0) alarms = monitor(keys[Math.floor(random() * size)]!, random(), dt);
    return alarms;
  };
  const checksum = batch(100_000);
  // The mean of a long run, since collecting garbage is a large part of the cost.
  let [count, milliseconds] = [0, 0];
  for (; milliseconds < 2000; count += 20_000) milliseconds += timed(() => batch(20_000))[0];
  return { nanoseconds: (milliseconds * 1e6) / count, bytes, checksum };
}

function storing() {
  const machine = start(fleet);
  fill(monitorOf(machine.step));
  const [save, text] = timed(() => stringifySnapshot(machine.snapshot()));
  const [restore] = timed(() => start(fleet, { snapshot: parseSnapshot(text) }).step({ dt, readings: [] }));
  return { save, restore, bytes: text.length / size };
}

/** Bytes that the heap grows by over five million ticks, in which keys come and go and others are heard again. */
function churn() {
  const io = resources({ dt: clock(), x: input<[number, true][]>(), y: output() });
  const { step } = start(
    program(
      io,
      proc()
        .from(io.x)
        .pipe(perKey(timeout(size), { retire: () => true }))
        .to(io.y),
    ),
  );
  let next = 0;
  const after = (ticks: number) => {
    while (ticks-- > 0)
      step({
        dt: 1,
        x: [
          [next++, true],
          [-1 - (next % 100), true],
        ],
      });
    return heap();
  };
  const before = after(1e6);
  return { bytes: after(5e6) - before };
}

console.log(JSON.stringify(({ storing, churn }[subject] ?? events)()));
// The rivals' timers are still set.
process.exit();
