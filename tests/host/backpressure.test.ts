import {
  animationFrames,
  batch,
  connect,
  fixedStep,
  latest,
  onDemand,
  onEvents,
  poll,
  queue,
} from "molholes/host";
import { BehaviorSubject, Subject } from "rxjs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { clocked, collect, deferred, echo, failure, fakeTime, numbers, pass } from "../helpers/hosts.js";
import { range } from "../helpers/run.js";

/** Connects a source to a sink that feeds it, by way of `later`. */
function feedback(source, later, options) {
  const subject = new BehaviorSubject(0);
  let ticks = 0;
  const y = () => (ticks++, later(() => subject.next(1)));
  return Object.assign(connect(echo, { sources: { x: source(subject) }, sinks: { y }, ...options }), {
    ticks: () => ticks,
  });
}

const counted = (connection) => Object.assign(connection, { ticks: () => connection.seen.length });
const soon = (action) => Promise.resolve().then(action);
const newest = (feed) => latest(feed, -1);

const loads = [
  ["an iterable in a queue", (options) => counted(collect(queue(numbers()), options))],
  ["an iterable in a batch", (options) => counted(collect(batch(numbers()), options))],
  ["an iterable's latest", (options) => counted(collect(newest(numbers()), options))],
  ["a sink that emits", (options) => feedback(queue, (emit) => emit(), options)],
  ["an async sink that emits", (options) => feedback(queue, soon, options)],
  ["a sink that emits later, and gives no promise", (options) => feedback(newest, queueMicrotask, options)],
  [
    "an async sink that emits twice",
    (options) => feedback(newest, (emit) => soon(() => (emit(), emit())), options),
  ],
];

describe.each([
  ["onEvents", onEvents()],
  ["onEvents with idle ticks", onEvents({ atLeastEvery: 9 })],
  ["onDemand", onDemand()],
])("%s", (_, driver) => {
  test.each(loads)("lets a timer of 0 ms stop %s", async (_, begin) => {
    const { done, stop, ticks } = begin({ driver });
    setTimeout(() => stop(), 0);
    await done;
    expect(ticks()).toBeLessThanOrEqual(200);
  });

  test.each(loads)("keeps yielding to the event loop under %s", async (_, begin) => {
    const { done, stop, ticks } = begin({ driver });
    let longest = 0;
    for (let before = 0; before < 2000; before = ticks()) {
      await new Promise(setImmediate);
      longest = Math.max(longest, ticks() - before);
    }
    stop();
    await done;
    expect(longest).toBeLessThanOrEqual(300);
  });

  test("loses no event while it yields", async () => {
    const subject = new Subject();
    const connections = [queue(numbers(3000)), newest(numbers(3000)), queue(subject, { capacity: 8 })].map(
      (source) => collect(source, { driver }),
    );
    for await (const n of numbers(3000)) subject.next(n);
    const events = () => connections.map(({ seen }) => seen.filter((n) => n >= 0));
    while (events().some((seen) => seen.at(-1) !== 2999)) await new Promise(setImmediate);
    for (const { stop } of connections) stop();
    expect(events()).toEqual([range(3000), range(3000), range(3000)]);
  });

  test("fails when an async sink gives back more than it gets", async () => {
    const { done } = feedback(queue, (emit) => soon(() => (emit(), emit())), { driver });
    await expect(done).rejects.toMatchObject({ code: "queue-overflow" });
  });
});

test("an iterable that is always ready does not keep a fixed step from ticking", async () => {
  const connection = collect(newest(numbers()), {
    driver: fixedStep(0.001),
    sinks: { y: (n) => n > 5000 && connection.stop() },
  });
  await expect(connection.done).resolves.toBeUndefined();
});

test("what a feed gave before it failed is ticked, even while the driver yields", async () => {
  async function* broken() {
    yield* numbers(500);
    throw failure;
  }
  const subject = new Subject();
  const connections = [broken(), subject].map((feed) => collect(queue(feed)));
  const failed = Promise.all(connections.map(({ done }) => expect(done).rejects.toBe(failure)));
  for await (const n of numbers(500)) subject.next(n);
  subject.error(failure);
  await failed;
  expect(connections.map(({ seen }) => seen)).toEqual([range(500), range(500)]);
});

test.each([[["setImmediate"]], [["setImmediate", "MessageChannel"]]])(
  "a host without %j keeps going",
  async (names) => {
    for (const name of names) vi.stubGlobal(name, undefined);
    onTestFinished(() => vi.unstubAllGlobals());
    const { done, seen } = collect(queue(numbers(1060)));
    await done;
    expect(seen).toEqual(range(1060));
  },
);

test("the caller's own loop is ticked as it goes, however long", async () => {
  const subject = new Subject();
  const { seen, stop } = collect(newest(subject));
  await new Promise(setImmediate);
  for (const n of range(5000)) subject.next(n);
  stop();
  expect(seen).toEqual(range(5000));
});

describe("with fake time", () => {
  const time = fakeTime();

  test("an iterable waits while 10,000 of the sinks' promises are unsettled", async () => {
    const { promise, resolve } = deferred();
    let ticks = 0;
    const { done } = collect(queue(numbers(15_000)), { sinks: { y: () => (ticks++, promise) } });
    await vi.runAllTimersAsync();
    expect(ticks).toBe(10_000);
    resolve();
    await vi.runAllTimersAsync();
    await done;
    expect(ticks).toBe(15_000);
  });

  test.each([
    ["fixedStep", () => poll(() => 0), fixedStep(0.005)],
    ["onEvents", () => queue(numbers()), onEvents()],
    ["onDemand", () => queue(numbers()), onDemand()],
  ])("%s cuts a run of slow ticks short", async (_, source, driver) => {
    const runs = new Map();
    const y = () => {
      runs.set(Date.now(), (runs.get(Date.now()) ?? 0) + 1);
      time.stalled += 10;
    };
    const { stop } = collect(source(), { driver, sinks: { y } });
    await pass(30);
    stop();
    expect([runs.size > 20, Math.max(...runs.values()) <= 12]).toEqual([true, true]);
  });

  test("a fixed step makes up a stall 100 ticks at a time", async () => {
    const connection = clocked(fixedStep(0.002));
    await pass();
    time.stalled += 500;
    await pass(2);
    expect(connection.seen).toHaveLength(1 + 100);
    await pass(8);
    expect([connection.seen.length, connection.droppedTime]).toEqual([1 + 255, 0]);
  });

  test("an idle tick is never early, though its timer is", async () => {
    const { seen } = clocked(onEvents({ atLeastEvery: 0.05 }));
    await pass();
    time.stalled -= 0.75;
    await pass(50);
    expect(seen).toEqual([0]);
    await pass(1);
    expect(seen).toEqual([0, 0.05025]);
  });

  const month = 30 * 86_400;
  test.each([
    ["onEvents", onEvents({ atLeastEvery: month })],
    ["fixedStep", fixedStep(month)],
  ])("%s waits longer than one timer can", async (_, driver) => {
    const { seen } = clocked(driver);
    await pass(month * 1000 - 1);
    expect(seen).toEqual([0]);
    await pass(1);
    expect(seen).toEqual([0, month]);
  });

  test("with nothing to catch up, a timer's usual lateness is no stall", async () => {
    const connection = clocked(onEvents({ atLeastEvery: 1, maxCatchUp: 0 }));
    for (const late of [2, 500]) {
      await pass();
      time.stalled += late;
      await pass(1000);
    }
    expect([connection.seen, connection.droppedTime]).toEqual([[0, 1.002, 1], 0.5]);
  });

  test.each([0, 0.001])("with a maxCatchUp of %d, an ordinary frame is no stall", async (maxCatchUp) => {
    let frame;
    vi.stubGlobal("requestAnimationFrame", (callback) => (frame = callback));
    vi.stubGlobal("cancelAnimationFrame", () => {});
    const connection = clocked(animationFrames({ maxCatchUp }));
    await pass();
    for (const now of [0, 16, 50, 1050]) frame(now);
    expect([connection.seen, connection.droppedTime]).toEqual([[0, 0.016, 0.034, 1 / 60], 1 - 1 / 60]);
  });
});
