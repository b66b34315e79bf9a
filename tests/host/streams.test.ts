import { scan } from "molholes";
import { runAsync, toTransformStream } from "molholes/host";
import { Duplex, PassThrough, Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { firstValueFrom, from, take, toArray } from "rxjs";
import { describe, expect, test, vi } from "vitest";
import { fails, failure } from "../helpers/hosts.js";
import { around, range } from "../helpers/run.js";

const total = around(scan(0, (sum, x) => sum + x));

/** An endless source that counts what is taken from it. */
function ones() {
  const source = { taken: 0, isClosed: false };
  source.values = (async function* () {
    try {
      for (;;) yield await Promise.resolve({ x: (source.taken++, 1) });
    } finally {
      source.isClosed = true;
    }
  })();
  return source;
}

test("runAsync takes an input only for an output, and closes its source", async () => {
  const source = ones();
  for await (const { y } of runAsync(total, source.values)) if (y === 3) break;
  expect(source).toMatchObject({ taken: 3, isClosed: true });
});

test("runAsync feeds RxJS", async () => {
  const source = ones();
  expect(await firstValueFrom(from(runAsync(total, source.values)).pipe(take(2), toArray()))).toEqual([
    { y: 1 },
    { y: 2 },
  ]);
  await vi.waitFor(() => expect(source.isClosed).toBe(true));
});

test("an abort ends a run that waits on an idle stream", async () => {
  const [idle, abort] = [new PassThrough({ objectMode: true }), new AbortController()];
  const next = runAsync(total, idle, { signal: abort.signal }).next();
  await setImmediate();
  abort.abort(new Error("enough"));
  await expect(next).rejects.toThrow("enough");
  expect(idle.destroyed).toBe(true);
});

describe.each([
  [
    "a Node stream",
    (close) => new Readable({ objectMode: true, read() {}, destroy: (_, next) => next(close()) }),
  ],
  ["a Web stream", (cancel) => new ReadableStream({ cancel })],
  [
    "an iterator",
    (close) => ({ [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}), return: close }) }),
  ],
])("runAsync closes %s that is idle, once", (_, idle) => {
  const waiting = async (outputs) => {
    const next = outputs.next();
    await setImmediate();
    return { next };
  };
  test.each([
    ["before it is read", (outputs) => outputs.return()],
    ["on throw", (outputs) => expect(outputs.throw(failure)).rejects.toBe(failure)],
    ["on an abort before it is read", (_, abort) => abort.abort()],
    [
      "while a read is pending",
      async (outputs) => {
        const { next } = await waiting(outputs);
        await outputs.return();
        expect(await next).toEqual({ done: true, value: undefined });
      },
    ],
    [
      "when RxJS unsubscribes",
      async (outputs) => {
        const subscription = from(outputs).subscribe();
        await setImmediate();
        subscription.unsubscribe();
      },
    ],
  ])("%s", async (_, leave) => {
    const [close, abort] = [vi.fn(), new AbortController()];
    const source = idle(close);
    await leave(runAsync(total, source, { signal: abort.signal }), abort);
    await setImmediate();
    expect([close.mock.calls.length, source.locked ?? false]).toEqual([1, false]);
  });
});

test("runAsync reports a failed clean-up, unless it would hide the first error", async () => {
  const source = (record) => new ReadableStream({ pull: (to) => to.enqueue(record), cancel: fails });
  const [good, bad] = [runAsync(total, source({ x: 1 })), runAsync(total, source({}))];
  await good.next();
  await expect(good.return()).rejects.toBe(failure);
  await expect(bad.next()).rejects.toThrow("input 'x' is missing");
  expect([await good.next(), await bad.return()]).toMatchObject([{ done: true }, { done: true }]);
});

test("runAsync unlocks a stream that ends, and tells RxJS of ends and errors", async () => {
  const outputsOf = (source) => firstValueFrom(from(runAsync(total, source)).pipe(toArray()));
  const source = ReadableStream.from([{ x: 1 }]);
  expect([await outputsOf(source), source.locked]).toEqual([[{ y: 1 }], false]);
  await expect(outputsOf(ReadableStream.from([{}]))).rejects.toThrow("input 'x' is missing");
});

test("a timed abort ends a run whose source is always ready, and gives no real promises", async () => {
  const source = { [Symbol.asyncIterator]: () => ({ next: () => ({ value: { x: 1 } }) }) };
  const outputs = runAsync(total, source, { signal: AbortSignal.timeout(1) });
  const drain = async () => {
    while (!(await outputs.next()).done);
  };
  await expect(drain()).rejects.toMatchObject({ name: "TimeoutError" });
});

const stages = [
  ["runAsync", () => (source) => runAsync(total, source)],
  ["a TransformStream", () => Duplex.fromWeb(toTransformStream(total), { objectMode: true })],
];

test.each(stages)("%s in a Node pipeline holds back its source while the sink is stuck", async (_, stage) => {
  const [source, seen, abort] = [ones(), [], new AbortController()];
  const stuck = new Writable({
    objectMode: true,
    write: ({ y }, _encoding, next) => seen.push(y) < 3 && next(),
  });
  const piped = pipeline(Readable.from(source.values), stage(), stuck, { signal: abort.signal });
  for (let turn = 0; turn < 200; turn++) await setImmediate();
  expect([seen, source.taken < 100]).toEqual([[1, 2, 3], true]);
  abort.abort();
  await expect(piped).rejects.toThrow("aborted");
  await vi.waitFor(() => expect(source.isClosed).toBe(true));
});

test("a bad record fails the stream, and cancels its source", async () => {
  const cancel = vi.fn();
  const source = new ReadableStream({
    start: (controller) => [{ x: 1 }, {}].forEach((x) => controller.enqueue(x)),
    cancel,
  });
  const outputs = source.pipeThrough(toTransformStream(total)).getReader();
  expect((await outputs.read()).value).toEqual({ y: 1 });
  await expect(outputs.read()).rejects.toThrow("input 'x' is missing");
  await vi.waitFor(() => expect(cancel).toHaveBeenCalled());
});

test("cancelling the readable side cancels the source", async () => {
  const source = ones();
  const seen = [];
  for await (const { y } of ReadableStream.from(source.values).pipeThrough(toTransformStream(total)))
    if (seen.push(y) === 3) break;
  expect(seen).toEqual(range(3).map((n) => n + 1));
  await vi.waitFor(() => expect(source.isClosed).toBe(true));
});
