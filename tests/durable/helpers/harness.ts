// Opens durable instances for a test, and records what their sinks and `onError` are given.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { durable, folder } from "molholes/durable";
import { expect, onTestFinished, vi } from "vitest";

export const HOUR = 3_600_000;

/** Waits in real time, even under fake timers. */
const realTimeout = setTimeout;
export const sleep = (milliseconds) => new Promise((resolve) => realTimeout(resolve, milliseconds));

/** Waits until `read()` equals `expected`. */
export async function eventually(read, expected) {
  for (let tries = 0; ; tries++) {
    try {
      return expect(await read()).toEqual(expected);
    } catch (error) {
      if (tries === 3000) throw error;
    }
    await sleep(20);
  }
}

/** Stops `Date` a year ahead, where no wake that Restate is asked for can come by itself. */
export function freezeClock(options = { toFake: ["Date"] }) {
  const start = Date.now() + 365 * 24 * HOUR;
  vi.useFakeTimers({ ...options, now: start });
  onTestFinished(() => vi.useRealTimers());
  return { start, set: (milliseconds) => vi.setSystemTime(start + milliseconds) };
}

export function temporaryFolder() {
  const path = mkdtempSync(join(tmpdir(), "molholes-durable-"));
  onTestFinished(() => rmSync(path, { recursive: true }));
  return path;
}

/** Gives `open`, which starts a program on the same stored instances each time. `heard` has `[value, delivery]`. */
export function harnessOf(place) {
  const [heard, errors] = [[], []];
  const record = (value, delivery) => void heard.push([value, delivery]);
  async function open(program, sinks, options = {}) {
    const onError = (error, { key }) => errors.push([key, error?.message]);
    const service = await durable(program, { ...place, sinks, onError, ...options });
    onTestFinished(service.close);
    return service;
  }
  return { open, record, heard, errors, values: () => heard.map(([value]) => value) };
}

export function folderHarness(path = temporaryFolder()) {
  return { path, ...harnessOf({ name: "test", store: folder(path) }) };
}

export const rejection = (promise) =>
  promise.then(
    () => Promise.reject(new Error("it was not rejected")),
    (error) => error,
  );
