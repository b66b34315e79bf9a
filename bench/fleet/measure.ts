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

/** Each key gets a reading about every two minutes. */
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

/** Times saving and restoring a fleet, and JSON's own writing and reading of the same text. */
function storing() {
  const machine = start(fleet);
  fill(monitorOf(machine.step));
  const timedAlone = <Result>(action: () => Result) => (gc!(), timed(action));
  // V8 builds a long string in pieces, and joins them when it is first read. Both writers pay for that here.
  const joined = (text: string) => (Buffer.byteLength(text), text);
  const [save, text] = timedAlone(() => joined(stringifySnapshot(machine.snapshot())));
  const [restore] = timedAlone(() =>
    start(fleet, { snapshot: parseSnapshot(text) }).step({ dt, readings: [] }),
  );
  const [parse, json] = timedAlone((): unknown => JSON.parse(text));
  const [stringify] = timedAlone(() => joined(JSON.stringify(json)));
  return { save, restore, stringify, parse, bytes: text.length / size };
}

/** Bytes that the heap grows by over five million ticks, in which some keys are added and retired while others stay. */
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
// The timers of RxJS and XState would keep the process alive.
process.exit();
