// The program behind the stored fixtures whose names start with `values`. It must not change.
import { clock, delay, input, output, proc, program, resources } from "molholes";
import { pid, regulate, timeAverage } from "molholes/signals";
import { range } from "./run.js";

const io = resources({ dt: clock(), x: input(), value: input(), all: output() });

export const keeping = program(
  io,
  proc()
    .read(io.x)
    .read(io.value)
    .feed("held", delay(null), (e) => e.value)
    .feed("mean", timeAverage(1), (e) => e.x)
    .feed("pid", pid({ kp: 1, ki: 0.25 }), (e) => e.x)
    .feed("valve", regulate({ kp: 1, ki: 2, kd: 0.5, min: -20, max: 20, filter: 0.5 }), ({ x }) => ({
      setpoint: 4,
      measured: x,
      manual: x === 6 ? 1 : undefined,
    }))
    .write(io.all, ({ held, mean, pid, valve }) => ({ held, mean, pid, valve })),
);

const failure = (error, fields) => Object.assign(error, { stack: "at the sensor" }, fields);

const valueAt = (tick) => [
  Buffer.from(`${tick}.5`),
  new URL(`https://example.com/${tick}#top`),
  new URLSearchParams({ tick }),
  failure(new RangeError("too hot", { cause: failure(new Error("fan"), {}) }), { code: tick }),
  Object.assign([1, 2], { unit: "m" }),
  JSON.parse('{"__proto__":1}'),
  Object(tick),
  new DataView(Uint8Array.of(1, 2, tick).buffer, 1),
];

export const inputs = range(12).map((tick) => ({ dt: 0.25, x: (tick * 3) % 7, value: valueAt(tick) }));

/** The stored snapshot was taken after this many ticks, and the stored recording has the rest. */
export const SAVED_AFTER = 8;
