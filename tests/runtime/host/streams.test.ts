import { scan } from "molholes";
import { runAsync, toTransformStream } from "molholes/host";
import { Duplex, PassThrough, Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { firstValueFrom, from, take, toArray } from "rxjs";
import { expect, test, vi } from "vitest";
import { around, range } from "../../support/run.js";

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
