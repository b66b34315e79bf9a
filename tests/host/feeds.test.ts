import { fixedStep, fromEvent, queue, runAsync } from "molholes/host";
import { EventEmitter } from "node:events";
import { setImmediate } from "node:timers/promises";
import { of } from "rxjs";
import { describe, expect, test, vi } from "vitest";
import { collect, echo, fails, failure, isPending, numbers } from "../helpers/hosts.js";
import { range } from "../helpers/run.js";

async function valuesOf(feed) {
  const { done, seen } = collect(queue(feed));
  await done;
  return seen;
}

describe("each kind of feed is recognised", () => {
  const iterable = { [Symbol.asyncIterator]: () => numbers(2) };
  const unusable = { [Symbol.asyncIterator]: fails };
  const stream = () => ReadableStream.from(numbers(2));

  test.each([
    ["an iterable that subscribes to topics", () => ({ ...iterable, subscribe: fails })],
    ["an iterable with a field named subscribe", () => ({ ...iterable, subscribe: true })],
    ["a function that is iterable", () => Object.assign(() => fails(), iterable)],
    ["an Observable that is also iterable", () => Object.assign(of(0, 1), unusable)],
    ["a store that stands for an Observable", () => ({ subscribe: fails, "@@observable": () => of(0, 1) })],
    [
      "an Observable whose iterator is not a method",
      () => ({ subscribe: (o) => of(0, 1).subscribe(o), [Symbol.asyncIterator]: null }),
    ],
    [
      "a stream that cannot be iterated",
      (s = stream()) => ({ getReader: () => s.getReader(), cancel: fails }),
    ],
  ])("%s", async (_, feed) => {
    expect(await valuesOf(feed())).toEqual([0, 1]);
  });

  test("an iterable's own destroy is not a stream's", async () => {
    const destroy = vi.fn();
    const { stop, done } = collect(queue({ [Symbol.asyncIterator]: numbers, destroy }));
    stop();
    await done;
    expect(destroy).not.toHaveBeenCalled();
  });

  test("the outputs of runAsync are made to wait", async () => {
    let taken = 0;
    const inputs = { [Symbol.asyncIterator]: () => ({ next: () => ({ value: { x: taken++ } }) }) };
    const { stop, done } = collect(queue(runAsync(echo, inputs), { capacity: 2 }), {
      driver: fixedStep(999),
    });
    await setImmediate();
    stop();
    await done;
    expect(taken).toBe(2);
  });

  test("the Web's Observable is released by a signal", async () => {
    const teardown = vi.fn();
    const subscribe = (observer, { signal }) => {
      signal.addEventListener("abort", teardown);
      observer.next(7);
    };
    const { stop, done, seen } = collect(queue({ subscribe }));
    await setImmediate();
    expect(teardown).not.toHaveBeenCalled();
    stop();
    await done;
    expect([seen, teardown.mock.calls.length]).toEqual([[7], 1]);
  });

  test("an Observable that offers no way to stop it is named", async () => {
    const { stop, done } = collect(queue({ subscribe() {} }));
    stop();
    await expect(done).rejects.toThrow("subscribe() to return { unsubscribe }");
  });
});

describe("fromEvent", () => {
  test.each([
    ["an element named on", () => ({ on: {}, off: {} })],
    ["a method named on", () => ({ on: fails })],
    ["a window with global functions", (window) => ({ window, on: fails, off: fails })],
  ])("listens to an EventTarget that has %s", async (_, extras) => {
    const target = new EventTarget();
    Object.assign(target, extras(target));
    const { stop, done, seen } = collect(queue(fromEvent(target, "ping", ({ type }) => type)));
    target.dispatchEvent(new Event("ping"));
    await setImmediate();
    stop();
    await done;
    expect(seen).toEqual(["ping"]);
  });

  test("refuses an object whose members are not methods", () => {
    expect(() => fromEvent({ on: true, addEventListener: 1 }, "ping")).toThrow(
      "an EventTarget or an EventEmitter",
    );
  });

  test("an error with no other listener fails every connection to the emitter", async () => {
    const emitter = new EventEmitter();
    const connections = range(12).map((n) => collect(queue(fromEvent(emitter, `event ${n}`))));
    connections.shift().stop();
    expect(emitter.listenerCount("error")).toBe(1);
    emitter.emit("error", failure);
    await Promise.all(connections.map(({ done }) => expect(done).rejects.toBe(failure)));
    expect(emitter.eventNames()).toEqual([]);
  });

  test("an error with another listener does not fail the connection", async () => {
    const emitter = new EventEmitter().once("error", () => {});
    const { done } = collect(queue(fromEvent(emitter, "data")));
    emitter.emit("error", new Error("heard"));
    expect(await isPending(done)).toBe(true);
    emitter.emit("error", failure);
    await expect(done).rejects.toBe(failure);
  });

  test("errors can be a feed of their own", async () => {
    const emitter = new EventEmitter();
    const [data, errors] = ["data", "error"].map((type) => collect(queue(fromEvent(emitter, type))));
    emitter.emit("error", failure);
    expect([await isPending(data.done), await isPending(errors.done), errors.seen]).toEqual([
      true,
      true,
      [failure],
    ]);
  });
});
