// What a folder does around a write to LevelDB, which no kill can show: the sync, and a write that fails.
import { ClassicLevel } from "classic-level";
import { expect, onTestFinished, test, vi } from "vitest";
import { eventually, folderHarness, rejection, sleep } from "./helpers/harness.js";
import { counter } from "./helpers/programs.js";

/** Replaces the next write with `replacement(write, options)`. */
function interceptWrite(replacement) {
  const spy = vi.spyOn(ClassicLevel.prototype, "batch").mockImplementationOnce(function () {
    spy.mockRestore();
    const batch = this.batch();
    const write = batch.write.bind(batch);
    return Object.assign(batch, { write: (options) => replacement(() => write(options), options) });
  });
  onTestFinished(() => spy.mockRestore());
}

test("neither the sender nor a sink hears of a tick before its write has been synced", async () => {
  const { open, record, values } = folderHarness();
  const { send } = await open(counter, { total: record });
  const log = [];
  interceptWrite(async (write, { sync }) => {
    await sleep(50);
    await write();
    log.push({ sync, delivered: values() });
  });
  await send("a", { add: 1 }).then(() => log.push("resolved"));
  expect(log).toEqual([{ sync: true, delivered: [] }, "resolved"]);
});

test("a send that ran on top of a failed write is rejected too", async () => {
  const { open, record, values } = folderHarness();
  const { send } = await open(counter, { total: record });
  interceptWrite(() => sleep(50).then(() => Promise.reject(new Error("disk error"))));
  // There are more sends than one group takes. Those of the second group write nothing, since they are repeats.
  const sends = Array.from({ length: 600 }, () => rejection(send("a", { add: 1 }, { id: "x" })));
  expect(new Set((await Promise.all(sends)).map(({ code }) => code))).toEqual(new Set(["store-failed"]));
  expect(await send("a", { add: 5 }, { id: "x" })).toEqual({ total: 5 });
  await eventually(values, [5]);
});

test("if a write that seemed to fail was stored, a repeat counts once and the output arrives", async () => {
  const { open, record, values } = folderHarness();
  const { send } = await open(counter, { total: record });
  interceptWrite((write) => write().then(() => Promise.reject(new Error("sync failed"))));
  expect((await rejection(send("a", { add: 1 }, { id: "x" }))).message).toContain("sync failed");
  expect(await send("a", { add: 1 }, { id: "x" })).toEqual({ total: 1 });
  await send("a", { add: 1 });
  await eventually(values, [1, 2]);
});
