import { arr } from "molholes";
import { connect, fixedStep, onDemand, poll, queue, runAsync, toTransformStream } from "molholes/host";
import { EventEmitter, on } from "node:events";
import { PassThrough, Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { runInNewContext } from "node:vm";
import { from, of } from "rxjs";
import { describe, expect, test, vi } from "vitest";
import { collect, deferred, echo, fails, failure, isPending } from "../helpers/hosts.js";
import { around } from "../helpers/run.js";

const never = () => new Promise(() => {});
// oxlint-disable-next-line unicorn/no-thenable
const thenable = (promise) => ({ then: (resolve, reject) => void promise.then(resolve, reject) });

describe.each([
  ["a thenable", thenable],
  ["a promise of another realm", runInNewContext("(promise) => Promise.resolve(promise)")],
  ["a function with then", (promise) => Object.assign(() => {}, thenable(promise))],
])("done waits for %s, and reports its error", (_, wrap) => {
  test.each([
    ["a sink", (y) => ({ sinks: { y } })],
    ["watch", (watch) => ({ watch })],
    ["the recorder", (record) => ({ record })],
    [
      "onDrop",
      (onDrop) => ({ sources: { x: queue(of(1, 2), { capacity: 1, overflow: "drop-newest", onDrop }) } }),
    ],
  ])("from %s", async (_, options) => {
    const { promise, reject } = deferred();
    const { done } = collect(
      queue(of(1)),
      options(() => wrap(promise)),
    );
    expect(await isPending(done)).toBe(true);
    reject(failure);
    await expect(done).rejects.toBe(failure);
  });
});

/** Feeds that are idle, and whose release follows a promise. */
const closers = [
  ["a Web stream", (closed) => new ReadableStream({ cancel: () => closed })],
  [
    "a Node stream",
    (closed) => new Readable({ read() {}, destroy: (_, next) => void closed.then(() => next(), next) }),
  ],
  ["an iterator", (closed) => ({ [Symbol.asyncIterator]: () => ({ next: never, return: () => closed }) })],
  ["a subscribe function", (closed) => () => () => thenable(closed)],
  ["an Observable", (closed) => ({ subscribe: () => ({ unsubscribe: () => closed }) })],
];

describe.each(closers)("the release of %s", (_, feed) => {
  test("is waited for, and its error reported", async () => {
    const { promise, reject } = deferred();
    const { stop, done } = collect(queue(feed(promise)));
    await setImmediate();
    stop();
    expect(await isPending(done)).toBe(true);
    reject(failure);
    await expect(done).rejects.toBe(failure);
  });

  test("does not hide the first error", async () => {
    const { promise, reject } = deferred();
    const { done } = collect(queue(feed(promise)), { driver: fixedStep(1), sinks: { y: fails } });
    expect(await isPending(done)).toBe(true);
    reject(new Error("second"));
    await expect(done).rejects.toBe(failure);
  });
});

test("a generator that is busy when stopped is waited for, and its last value is kept", async () => {
  const [value, closed] = [deferred(), deferred()];
  async function* slow() {
    try {
      yield await value.promise;
    } finally {
      await closed.promise;
    }
  }
  const { stop, done, undelivered } = collect(queue(slow()));
  stop();
  value.resolve(7);
  expect(await isPending(done)).toBe(true);
  closed.reject(failure);
  await expect(done).rejects.toBe(failure);
  expect(undelivered()).toEqual({ x: [7] });
});

test("a generator that never answers does not hold up done", async () => {
  async function* idle() {
    yield await never();
  }
  const { stop, done } = collect(queue(idle()));
  await setImmediate();
  stop();
  await expect(done).resolves.toBeUndefined();
});

test.each([
  ["ends", { start: (controller) => controller.close() }],
  ["fails", { start: (controller) => controller.error(failure) }],
  ["is stopped", {}],
])("a Web stream is unlocked when it %s", async (_, source) => {
  const stream = new ReadableStream(source);
  const { stop, done } = collect(queue(stream));
  const settled = done.catch(() => {});
  await setImmediate();
  stop();
  await settled;
  expect(stream.locked).toBe(false);
});

test("streams and iterators are closed even if the connection stops before it reads them", async () => {
  const [cancel, node, emitter] = [vi.fn(), new PassThrough(), new EventEmitter()];
  for (const feed of [new ReadableStream({ cancel }), node, on(emitter, "data")])
    await collect(queue(feed), { signal: AbortSignal.abort() }).done;
  expect([cancel.mock.calls.length, node.closed, emitter.listenerCount("data")]).toEqual([1, true, 0]);
});

describe("a tick that happened has used its events, and reaches the sinks", () => {
  const onSecond = () => vi.fn().mockReturnValueOnce().mockImplementation(fails);
  test.each([
    ["watch", () => ({ watch: onSecond() })],
    ["watch beside a recorder", () => ({ watch: onSecond(), record() {} })],
    ["the recorder", () => ({ record: (line) => line.includes('"tick":1') && fails() })],
  ])("when %s throws", async (_, options) => {
    const { done, seen, undelivered } = collect(queue(from([1, 2, 3])), options());
    await expect(done).rejects.toBe(failure);
    expect([seen, undelivered()]).toEqual([[1, 2], { x: [3] }]);
  });

  test("when its output cannot be recorded", async () => {
    const { done, seen, undelivered } = collect(
      queue(from([1, 2])),
      { record() {} },
      around(arr(() => fails)),
    );
    await expect(done).rejects.toMatchObject({ code: "recording-unsavable" });
    expect([seen, undelivered()]).toEqual([[fails], { x: [2] }]);
  });

  test("but one whose input cannot be recorded did not happen", async () => {
    const { done, seen, undelivered } = collect(queue(from([1, fails, 3])), { record() {} });
    await expect(done).rejects.toMatchObject({ code: "recording-unsavable" });
    expect([seen, undelivered()]).toEqual([[1], { x: [fails, 3] }]);
  });
});

describe("options", () => {
  const source = poll(() => 1);
  test.each([
    [() => collect(source, { drivers: onDemand() }), "connect() has no option 'drivers': write 'driver'"],
    [() => collect(source, { snapShot: {} }), "connect() has no option 'snapShot': write 'snapshot'"],
    [() => connect(echo, { source: {}, sinks: {} }), "connect() has no option 'source': write 'sources'"],
    [
      () => collect(source, { signal: new AbortController() }),
      "connect(), for signal, expects an AbortSignal",
    ],
    [() => collect(queue(of(1)), { record: "run.jsonl" }), "connect(), for record, expects a function"],
    [() => collect(queue(of(1)), { watch: true }), "connect(), for watch, expects a function"],
    [
      () => runAsync(echo, new PassThrough(), { singal: 1 }),
      "runAsync() has no option 'singal': write 'signal'",
    ],
    [() => runAsync({}, new PassThrough()), "runAsync() expects a program"],
    [
      () => toTransformStream(echo, { engin: 1 }),
      "toTransformStream() has no option 'engin': write 'engine'",
    ],
    [
      () => onDemand({ atLeastEvery: 1 }),
      'onDemand() expects the options maxCatchUp, onDroppedTime, but got "at',
    ],
  ])("are refused by name (%#)", (action, message) => {
    expect(action).toThrow(message);
  });

  test("that are not a likely misspelling are ignored", async () => {
    const { done, seen } = collect(queue(of(1)), { label: "boiler", state: "on" });
    await done;
    expect(seen).toEqual([1]);
  });
});
