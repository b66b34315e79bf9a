// A process that uses a folder, for the tests that kill it or limit its disk. Usage: child.js ROLE FOLDER [JSON].
// It is plain JavaScript so that it starts quickly. Each line that it prints is JSON, and is out before it goes on.
import { rmSync, statfsSync, writeFileSync, writeSync } from "node:fs";
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { clock, eventInput, output, proc, program, resources } from "molholes";
import { durable, folder } from "molholes/durable";
import { timeout } from "molholes/signals";

const [role, path, json] = process.argv.slice(2);

function print(...line) {
  for (let rest = Buffer.from(`${JSON.stringify(line)}\n`); rest.length > 0;)
    try {
      rest = rest.subarray(writeSync(1, rest));
    } catch (error) {
      if (error.code !== "EAGAIN") throw error;
    }
}

const io = resources({ dt: clock(), add: eventInput(), total: output(), idle: output() });

/** Counts events. `total` gives each new count, and `idle` gives the count again after a silence. */
const counterWith = (silence) =>
  program(
    io,
    proc()
      .readAll(io)
      .fold("count", 0, (count, { add }) => count + (add ? 1 : 0))
      .fold("last", null, (last, { add }) => add ?? last)
      .feed("silent", timeout(silence), "add")
      .write(io.total, ({ add, count }) => add && count)
      .write(io.idle, ({ silent, count }) => silent && count),
  );

function open(silence) {
  const sink =
    (name) =>
    (count, { key, id }) =>
      print(name, key, count, id);
  const sinks = { total: sink("total"), idle: sink("idle") };
  return durable(counterWith(silence), {
    name: "test",
    store: folder(join(path, "data")),
    sinks,
    onError() {},
  });
}

const roles = {
  /** Goes on from the last acknowledged event of each key, so the one that was in flight is sent again. */
  async sender() {
    const acknowledged = JSON.parse(json);
    const { send } = await open(0.02);
    await Promise.all(
      Object.entries(acknowledged).map(async ([key, last]) => {
        for (let count = last + 1; ; count++) {
          const { total } = await send(key, { add: true }, { id: `event ${count}` });
          print("ack", key, total, count);
        }
      }),
    );
  },

  /** Runs only the stored timers and outputs, and exits by itself when none is left. */
  finisher: () => open(0.02),

  /** Waits with a timer pending, until it is told to close. */
  async waiter() {
    const { send, close } = await open(3600);
    await send("a", { add: true });
    process.once("SIGTERM", close);
    process.once("beforeExit", () => print("exiting"));
    print("ready");
  },

  /** Sends until the disk is full, then frees space and goes on. `path` is a small file system. */
  async filler() {
    const ballast = join(path, "ballast");
    const { bavail, bsize } = statfsSync(path);
    if (bavail * bsize > 1e7) throw new Error("the file system is too large to fill");
    writeFileSync(ballast, Buffer.alloc(bavail * bsize - 300_000));
    let service = await open(3600);
    const counts = [0, 0, 0, 0];
    async function sendAll() {
      const sends = counts.map((_, key) =>
        service.send(`${key}`, { add: randomBytes(2000).toString("hex") }),
      );
      const results = await Promise.allSettled(sends);
      results.forEach(({ value, reason }, key) =>
        value
          ? print("ack", `${key}`, value.total, ++counts[key])
          : print("rejected", reason.code, reason.message),
      );
      return results.every(({ value }) => value);
    }
    const printCounts = async () => {
      const snapshots = await Promise.all(counts.map((_, key) => service.snapshot(`${key}`)));
      print(
        "stored",
        snapshots.map(({ state }) => state.count),
        counts,
      );
    };
    while (await sendAll());
    await sendAll();
    await printCounts();
    rmSync(ballast);
    for (let round = 0; round < 20; round++) if (!(await sendAll())) print("still full");
    await service.close();
    service = await open(3600);
    await printCounts();
    await service.close();
  },
};

await roles[role]().catch((error) => print("failed", error.code, error.message));
