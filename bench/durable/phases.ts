// One phase of the benchmark, in a process of its own, so that its memory and pauses are its own.
// Usage: phases.ts PHASE FOLDER KEYS. It prints its figures as JSON.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { ClassicLevel } from "classic-level";
import { durable, folder } from "molholes/durable";
import { sensor, SILENCE_SECONDS } from "./sensor.js";

const SENDERS = 1000;

const [phase, path, keysText] = process.argv.slice(-3) as [keyof typeof phases, string, string];
const keys = Number(keysText);
const events = Math.min(keys, 300_000);

type Sink = (() => void) | null;

const open = (alarm: Sink = null, gone: Sink = null) =>
  durable(sensor, {
    name: "sensors",
    store: folder(path),
    sinks: { alarm, gone },
    retire: ({ gone }) => gone,
  });

/** Spreads numbers over the keys, so that neighbouring events touch distant parts of the store. */
const keyOf = (number: number) => `sensor-${(number * 7919) % keys}`;

async function seconds(action: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await action();
  return (performance.now() - began) / 1000;
}

/** Events a second, from concurrent senders that each wait for one event before they send the next. */
async function rate(count: number, send: (number: number) => Promise<unknown>): Promise<number> {
  let next = 0;
  const sender = async () => {
    while (next < count) await send(next++);
  };
  return count / (await seconds(() => Promise.all(Array.from({ length: SENDERS }, sender))));
}

function megabytesOnDisk(): number {
  const files = readdirSync(path, { recursive: true, encoding: "utf8" });
  const size = (file: string) => statSync(join(path, file), { throwIfNoEntry: false })?.size ?? 0;
  return files.reduce((sum, file) => sum + size(file), 0) / 1e6;
}

const phases = {
  async fill() {
    const sensors = await open();
    const newKeys = await rate(keys, (number) => sensors.send(keyOf(number), { reading: 20 }));
    const oldKeys = await rate(events, (number) =>
      sensors.send(keyOf(31 * number), { reading: number % 70 }),
    );
    const withIds = await rate(events, (number) =>
      sensors.send(keyOf(37 * number), { reading: number % 70 }, { id: `reading-${number}` }),
    );
    await sensors.close();
    return { newKeys, oldKeys, withIds, disk: megabytesOnDisk() };
  },

  /** Every tick has a value for `gone`, so with a sink each event also stores, delivers and deletes an output. */
  async outputs() {
    const sensors = await open(null, () => {});
    const withOutputs = await rate(events, (number) => sensors.send(keyOf(number), { reading: 20 }));
    await sensors.close();
    return { withOutputs };
  },

  /** The same number of records, of the size of an instance, written in synced batches and never read. */
  async bare() {
    const level = new ClassicLevel(path);
    await level.open();
    async function write(count: number, stride: number) {
      for (let number = 0; number < count;) {
        const batch = level.batch();
        for (const end = Math.min(count, number + SENDERS); number < end; number++)
          batch.put(
            keyOf(stride * number),
            `${Date.now()} ${number % 70} ${Math.random()}`.padEnd(150, "0,"),
          );
        await batch.write({ sync: true });
      }
    }
    await write(keys, 1);
    const writes = events / (await seconds(() => write(events, 31)));
    await level.close();
    return { writes };
  },

  /** The events that follow compete with the check of every stored instance. */
  async restart() {
    const began = performance.now();
    const sensors = await open();
    await sensors.send(keyOf(1), { reading: 20 });
    const firstSend = performance.now() - began;
    const events = await rate(Math.min(keys, 100_000), (number) =>
      sensors.send(keyOf(41 * number), { reading: 20 }),
    );
    await sensors.close();
    return { firstSend, events };
  },

  /** Adds keys whose deadlines passed an hour ago, restarts, and sends events until every alarm has come. */
  async overdue() {
    const count = Math.min(keys, 100_000);
    const realNow = Date.now;
    Date.now = () => realNow() - 2 * SILENCE_SECONDS * 1000;
    const before = await open();
    await rate(count, (number) => before.send(`overdue-${number}`, { reading: 20 }));
    await before.close();
    Date.now = realNow;

    let [alarms, accepted, slowestSend] = [0, 0, 0];
    const sensors = await open(() => alarms++);
    const sender = async () => {
      while (alarms < count) {
        const took = await seconds(() => sensors.send(keyOf(accepted++), { reading: 20 }));
        slowestSend = Math.max(slowestSend, 1000 * took);
      }
    };
    const drain = await seconds(() => Promise.all(Array.from({ length: 100 }, sender)));
    await sensors.close();
    return { count, drain, accepted, slowestSend };
  },

  /** Each round starts new keys and retires them again. */
  async churn() {
    const sensors = await open();
    const count = Math.ceil(keys / 20);
    const sizes: number[] = [];
    for (let round = 0; round < 20; round++) {
      await rate(count, (number) => sensors.send(`${round}-${keyOf(number)}`, { reading: 20 }));
      await rate(count, (number) => sensors.send(`${round}-${keyOf(number)}`, { removed: true }));
      sizes.push(megabytesOnDisk());
    }
    await sensors.close();
    return { firstHalf: Math.max(...sizes.slice(0, 10)), secondHalf: Math.max(...sizes.slice(10)) };
  },
};

export type Phases = typeof phases;

const pauses = monitorEventLoopDelay({ resolution: 1 });
pauses.enable();
const figures = await phases[phase]();
console.log(
  JSON.stringify({ ...figures, pause: pauses.max / 1e6, memory: process.resourceUsage().maxRSS / 1024 }),
);
