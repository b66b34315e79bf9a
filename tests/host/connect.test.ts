import { arr, input, output, proc, program, resources, scan } from "molholes";
import {
  animationFrames,
  batch,
  connect,
  fixedStep,
  fromEvent,
  latest,
  onEvents,
  OverflowError,
  poll,
  queue,
  replay,
} from "molholes/host";
import { EventEmitter, getEventListeners } from "node:events";
import { PassThrough } from "node:stream";
import { BehaviorSubject, from, Subject, throwError } from "rxjs";
import { describe, expect, test, vi } from "vitest";
import { clocked, collect, echo, fails, failure, fakeTime, pass } from "../helpers/hosts.js";
import { around, range } from "../helpers/run.js";

const time = fakeTime();

test("all sources are sampled before the tick, and all sinks are called after it", async () => {
  const log = [];
  const note = (text) => () => log.push(text);
  const io = resources({ a: input(), b: input(), y: output(), z: output() });
  const p = program(
    io,
    proc().read(io.a).write(io.y, note("write y")).read(io.b).write(io.z, note("write z")),
  );
  const { stop } = connect(p, {
    sources: { a: poll(note("a")), b: poll(note("b")) },
    sinks: { y: note("y"), z: note("z") },
    driver: fixedStep(1),
  });
  expect(log).toEqual([]);
  await pass();
  stop();
  expect(log).toEqual(["a", "b", "write y", "write z", "y", "z"]);
});

describe("sources", () => {
  test("an EventTarget, an EventEmitter, an Observable and a function are all released by an abort", async () => {
    const [target, emitter, subject, release] = [
      new EventTarget(),
      new EventEmitter(),
      new Subject(),
      vi.fn(),
    ];
    const abort = new AbortController();
    const feeds = [
      fromEvent(target, "ping", (event) => event.type),
      fromEvent(emitter, "ping"),
      subject,
      (emit) => (emit(7), release),
    ];
    const connections = feeds.map((feed) =>
      collect(queue(feed), { signal: abort.signal, driver: onEvents({ atLeastEvery: 9 }) }),
    );
    target.dispatchEvent(new Event("ping"));
    emitter.emit("ping");
    subject.next(0);
    await pass();
    abort.abort();
    await Promise.all(connections.map(({ done }) => done));
    expect(connections.map(({ seen }) => seen)).toEqual([["ping"], [true], [0], [7]]);
    const listeners = [
      [target, "ping"],
      [emitter, "ping"],
      [abort.signal, "abort"],
    ].flatMap(([on, type]) => getEventListeners(on, type));
    expect([listeners, subject.observed, release.mock.calls.length, vi.getTimerCount()]).toEqual([
      [],
      false,
      1,
      0,
    ]);
  });

  test("latest ticks on each value, and starts from a value given on subscription", async () => {
    const subject = new BehaviorSubject(1);
    const { seen } = collect(latest(subject, 0));
    await pass();
    for (const value of [2, 3]) subject.next(value);
    expect(seen).toEqual([1, 2, 3]);
  });

  test("done resolves once every feed has ended and been delivered", async () => {
    const { seen, done } = collect(queue(from(range(250))));
    await pass(10);
    await done;
    expect(seen).toEqual(range(250));
  });

  test("an async iterable waits while the queue is full", async () => {
    let [taken, isClosed] = [0, false];
    async function* numbers() {
      try {
        for (;;) yield await Promise.resolve(taken++);
      } finally {
        isClosed = true;
      }
    }
    const { seen, stop, undelivered } = collect(queue(numbers(), { capacity: 2 }), { driver: fixedStep(1) });
    await pass(3000);
    stop();
    await pass();
    expect([seen, undelivered(), taken, isClosed]).toEqual([[undefined, 0, 1, 2], { x: [3, 4] }, 5, true]);
  });

  test("idle Node and Web streams are closed on stop", async () => {
    const cancel = vi.fn();
    const [node, web] = [new PassThrough(), new ReadableStream({ cancel })];
    const connections = [node, web].map((stream) => collect(queue(stream)));
    await pass();
    for (const { stop } of connections) stop();
    await Promise.all(connections.map(({ done }) => done));
    expect([node.destroyed, cancel.mock.calls.length]).toEqual([true, 1]);
  });

  test.each([
    ["drop-oldest", [3, 4], [0, 1, 2]],
    ["drop-newest", [0, 1], [2, 3, 4]],
  ])("%s reports what it drops", async (overflow, kept, lost) => {
    const dropped = [];
    const { seen, done } = collect(
      batch(from(range(5)), { capacity: 2, overflow, onDrop: (x) => dropped.push(x) }),
    );
    await done;
    expect([seen, dropped]).toEqual([[kept], lost]);
  });

  test("by default a full queue fails, and keeps its events", async () => {
    const subject = new Subject();
    const { done, undelivered } = collect(queue(subject, { capacity: 2 }));
    for (const x of range(3)) subject.next(x);
    await expect(done).rejects.toBeInstanceOf(OverflowError);
    await expect(done).rejects.toMatchObject({ code: "queue-overflow", input: "x" });
    expect([undelivered(), subject.observed]).toEqual([{ x: [0, 1, 2] }, false]);
  });

  test("a sink that feeds a source never re-enters, and yields so that a timer can stop it", async () => {
    const subject = new BehaviorSubject(0);
    let [depth, deepest, last] = [0, 0, 0];
    const y = (value) => {
      deepest = Math.max(deepest, ++depth);
      subject.next((last = value) + 1);
      depth--;
    };
    const { stop, done } = connect(echo, { sources: { x: queue(subject) }, sinks: { y } });
    setTimeout(stop, 3);
    await pass(10);
    await done;
    expect([deepest, last > 100, vi.getTimerCount()]).toEqual([1, true, 0]);
  });
});

describe("errors reach the caller, and release everything", () => {
  test.each([
    ["a poll", () => collect(poll(fails), { driver: fixedStep(1) })],
    [
      "a callback",
      () =>
        collect(
          poll(() => 1),
          { driver: fixedStep(1) },
          around(arr(fails)),
        ),
    ],
    [
      "a sink",
      () =>
        collect(
          poll(() => 1),
          { driver: fixedStep(1), sinks: { y: fails } },
        ),
    ],
    ["an async sink", () => collect(queue(from([1])), { sinks: { y: () => Promise.resolve().then(fails) } })],
    ["an Observable", () => collect(queue(throwError(() => failure)))],
    [
      "an async iterable",
      () => collect(queue({ [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(failure) }) })),
    ],
    ["subscribing", () => collect(latest(fails, 0))],
    [
      "the recorder",
      () => collect(queue(from([1])), { record: (line) => line.includes('"tick"') && fails() }),
    ],
  ])("from %s", async (_, begin) => {
    await expect(begin().done).rejects.toBe(failure);
    expect(vi.getTimerCount()).toBe(0);
  });

  test("the event of a failed tick is not lost", async () => {
    const { done, undelivered, seen } = collect(
      queue(from([1, 2, 3])),
      {},
      around(arr((x) => (x === 2 ? fails() : x))),
    );
    await expect(done).rejects.toBe(failure);
    expect([seen, undelivered()]).toEqual([[1], { x: [2, 3] }]);
  });

  test("a signal that is already aborted subscribes to nothing", async () => {
    const subscribe = vi.fn();
    await collect(queue(subscribe), { signal: AbortSignal.abort() }).done;
    expect(subscribe).not.toHaveBeenCalled();
  });

  test.each([
    [
      () => connect(echo, { sources: { typo: poll(fails) }, sinks: {} }),
      "input 'x' has no source: add one\nsource 'typo' has no input",
    ],
    [() => collect(poll(fails), { sinks: {} }), "output 'y' has no sink"],
    [() => collect(() => 1), "the source for 'x' expects poll(), latest(), queue() or batch()"],
    [() => collect(poll(fails)), "onEvents() would never tick"],
    [() => collect(poll(fails), { driver: animationFrames() }), "needs requestAnimationFrame"],
    [() => queue(from([]), { overflow: "drop-oldest" }), "for onDrop, expects a function"],
    [() => queue(new EventTarget()), "or fromEvent(…)"],
    [() => clocked(undefined), "a program with a clock needs a driver"],
    [() => fixedStep(1, { maxCatchup: 5 }), 'but got "maxCatchup"'],
    [() => fixedStep(0), "above 0"],
  ])("a bad argument (%#)", (action, message) => {
    expect(action).toThrow(message);
  });
});

describe("drivers", () => {
  test("a fixed step does not drift, though timers count whole milliseconds", async () => {
    const { seen, stop } = clocked(fixedStep(1 / 60));
    await pass(100_000);
    stop();
    expect(seen).toEqual([0, ...range(6000).map(() => 1 / 60)]);
  });

  test("a fixed step makes up a short stall, and bounds a long one", async () => {
    const onDroppedTime = vi.fn();
    const connection = clocked(fixedStep(0.1, { onDroppedTime }));
    await pass();
    time.stalled += 500;
    await pass(100);
    expect([connection.seen.length, connection.droppedTime]).toEqual([7, 0]);
    time.stalled += 5000;
    await pass(100);
    expect([connection.seen.length, connection.droppedTime]).toEqual([17, expect.closeTo(4.1, 9)]);
    expect(onDroppedTime.mock.calls).toEqual([[connection.droppedTime]]);
    await pass(100);
    expect(connection.seen).toHaveLength(18);
  });

  test("on events, the clock is the time between ticks, however long", async () => {
    const subject = new Subject();
    const connection = clocked(onEvents(), { x: queue(subject) });
    for (const gap of [5, 250, 60_000]) {
      await pass(gap);
      subject.next(1);
    }
    expect([connection.seen, connection.droppedTime]).toEqual([[0, 0.25, 60], 0]);
  });

  test("on events with idle ticks, a stall is bounded", async () => {
    const connection = clocked(onEvents({ atLeastEvery: 1 }));
    await pass(1000);
    time.stalled += 5000;
    await pass(1000);
    expect([connection.seen, connection.droppedTime]).toEqual([[0, 1, 2], 4]);
  });

  test("animation frames", async () => {
    const waiting = new Map();
    let handles = 0;
    vi.stubGlobal("requestAnimationFrame", (callback) => (waiting.set(++handles, callback), handles));
    vi.stubGlobal("cancelAnimationFrame", (handle) => waiting.delete(handle));
    const connection = clocked(animationFrames());
    await pass();
    for (const now of [100, 116, 5116]) {
      const [[handle, callback]] = waiting;
      waiting.delete(handle);
      callback(now);
    }
    connection.stop();
    expect([connection.seen, connection.droppedTime, waiting.size]).toEqual([[0, 0.016, 1], 4, 0]);
  });

  test("a source for the clock overrides the driver", async () => {
    const { seen } = clocked(fixedStep(1), { dt: poll(() => 60) });
    await pass(1000);
    expect(seen).toEqual([60, 60]);
  });
});

test("a live run is recorded, and a later one resumes from its snapshot", async () => {
  const total = around(scan(0, (sum, x) => sum + x));
  const before = collect(queue(from([1, 2])), {}, total);
  await before.done;
  const lines = [];
  const later = collect(
    queue(from([3, 4])),
    { snapshot: before.snapshot(), record: (line) => lines.push(line) },
    total,
  );
  await later.done;
  expect([later.seen, await replay(total, lines)]).toEqual([[6, 10], { ticks: 2 }]);
});
