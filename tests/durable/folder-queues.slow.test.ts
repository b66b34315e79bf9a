// A folder with much to do: timers, the check of stored instances after an edit, and long queues.
import { arr, identity, start } from "molholes";
import { choose } from "molholes/signals";
import { expect, test, vi } from "vitest";
import { range } from "../helpers/run.js";
import { eventually, folderHarness, freezeClock, HOUR, rejection } from "./helpers/harness.js";
import { beatWith, counter, counterWithTicks, orderWith, watchdogWith } from "./helpers/programs.js";

const inBranch = (term) => arr((ping) => ["on", ping]).pipe(choose({ on: term, off: identity() }));

test.each([
  ["an automaton's .after", orderWith, (record) => ({ email: record, status: null })],
  [
    "an .after with a callback",
    (seconds) => orderWith(() => seconds),
    (record) => ({ email: record, status: null }),
  ],
  ["timeout", watchdogWith, (record) => ({ silent: record })],
  ["a timeout in a branch", (seconds) => watchdogWith(seconds, inBranch), (record) => ({ silent: record })],
])("after a restart, a changed duration of %s takes effect with no event", async (_, programWith, sinks) => {
  const time = freezeClock();
  const { open, record, heard } = folderHarness();
  const first = await open(programWith(3600), sinks(null));
  await Promise.all(range(250).map((n) => first.send(`key ${n}`, {})));
  await first.close();

  time.set(30_000);
  const shortened = await open(programWith(60), sinks(record));
  time.set(61_000);
  const times = () => heard.map(([, { at }]) => at - time.start);
  await eventually(times, range(250).fill(60_000));
  await shortened.send("last", {});
  await shortened.close();

  heard.length = 0;
  await open(programWith(600), sinks(record));
  time.set(HOUR);
  await eventually(times, [661_000]);
});

test("every stored instance is migrated once, with no event, so that migrate can be dropped later", async () => {
  const { open, errors } = folderHarness();
  const first = await open(counter, { total: null });
  await Promise.all(range(250).map((n) => first.send(`key ${n}`, { add: n })));
  await first.close();

  const fresh = start(counterWithTicks).snapshot();
  const migrate = vi.fn((old) => ({ ...fresh, state: { ...fresh.state, ...old.state } }));
  const second = await open(counterWithTicks, { total: null }, { migrate });
  await eventually(() => migrate.mock.calls.length, 250);
  await second.close();

  const { send } = await open(counterWithTicks, { total: null });
  expect([await send("key 249", {}), migrate.mock.calls.length, errors]).toEqual([
    { total: "249 in 1" },
    250,
    [],
  ]);
});

test("a key that was stuck is tried as soon as a mended program starts", async () => {
  const time = freezeClock();
  const { open, record, values, errors } = folderHarness();
  const broken = beatWith(60, () => {
    throw new Error("broken");
  });
  const first = await open(broken, { beat: record });
  await first.send("a", {});
  time.set(60_000);
  await eventually(() => errors, [["a", "broken"]]);
  await first.close();
  await open(beatWith(60), { beat: record });
  await eventually(values, [1]);
});

test("thousands of overdue timers each fire once, while events are accepted", async () => {
  const time = freezeClock();
  const { open, record, heard } = folderHarness();
  const first = await open(watchdogWith(60), { silent: null });
  await Promise.all(range(5000).map((n) => first.send(`key ${n}`, {})));
  await first.close();

  time.set(HOUR);
  const { send, close } = await open(watchdogWith(60), { silent: record });
  await send("new", {});
  expect(heard.length).toBeLessThan(5000);
  await eventually(() => heard.length >= 5000, true);
  await close();
  expect([heard.length, new Set(heard.map(([, { key }]) => key)).size]).toEqual([5000, 5000]);
});

test("a long backlog is delivered once and in order, across a restart and while more is sent", async () => {
  const { open, record, values } = folderHarness();
  const first = await open(counter, { total: () => Promise.reject(new Error("down")) });
  await Promise.all(range(2000).map(() => first.send("a", { add: 1 })));
  await first.close();

  const { send, close } = await open(counter, { total: record });
  for (const size of range(60)) await Promise.all(range(size).map(() => send("a", { add: 1 })));
  const all = range(2000 + 30 * 59).map((n) => n + 1);
  await eventually(() => values().length >= all.length, true);
  await close();
  expect(values()).toEqual(all);
});

test("close delivers what has been stored, and waits for a sink that is at work", async () => {
  const { open, record, values } = folderHarness();
  const total = async (value) => record(await new Promise((resolve) => setTimeout(resolve, 10, value)));
  const { send, close } = await open(counter, { total });
  const sends = range(3).map(() => send("a", { add: 1 }));
  await Promise.all([close(), ...sends]);
  await (await open(counter, { total })).close();
  expect(values()).toEqual([1, 2, 3]);
});

test("under fake timers a send needs no timer, a deadline needs one, and close leaves none", async () => {
  const time = freezeClock({});
  const { open, record, heard } = folderHarness();
  const { send, close } = await open(beatWith(30), { beat: record });
  await send("a", {});
  await vi.advanceTimersByTimeAsync(60_000);
  await eventually(() => heard.map(([, { at }]) => at - time.start), [30_000, 60_000]);
  await close();
  expect(vi.getTimerCount()).toBe(0);
});

test("past 100,000 waiting calls, a call is refused until some have settled", async () => {
  const { send, remove } = await folderHarness().open(counter, { total: null });
  const waiting = range(100_000).map(() => remove("a"));
  expect((await rejection(send("a", { add: 1 }))).code).toBe("too-many-calls");
  await Promise.all(waiting);
  expect(await send("a", { add: 1 })).toEqual({ total: 1 });
});

test("under fake timers, close does not wait for ever on a sink that hangs", async () => {
  freezeClock({});
  const total = vi.fn(() => new Promise(() => {}));
  const { send, close } = await folderHarness().open(counter, { total });
  await send("a", {});
  await close();
  expect(total).toHaveBeenCalledOnce();
});
