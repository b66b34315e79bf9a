// @vitest-environment jsdom
import * as core from "molholes";
import * as host from "molholes/host";
import * as signals from "molholes/signals";
import { Subject } from "rxjs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { clockChecks, timedChecks, untimedChecks } from "../helpers/fake-timer-checks.js";
import { collect, pass } from "../helpers/hosts.js";
import { around } from "../helpers/run.js";

const { latest, onDemand, poll, queue } = host;

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

describe.each([
  ["its defaults", undefined],
  ["timers and Date", { toFake: ["setTimeout", "clearTimeout", "Date"] }],
  ["microtasks too", { toFake: ["setTimeout", "clearTimeout", "queueMicrotask", "performance"] }],
])("under jsdom and vitest's fake timers, with %s", (_, options) => {
  test.each(Object.entries({ ...untimedChecks, ...timedChecks, ...clockChecks }))("%s", async (_, check) => {
    vi.useFakeTimers(options);
    const [seen, wanted] = await check({ core, host, signals }, pass);
    expect(seen).toEqual(wanted);
  });
});

test("a connection starts and ends though queueMicrotask does nothing", async () => {
  vi.stubGlobal("queueMicrotask", () => {});
  const connection = collect(latest(new Subject(), 7), {
    driver: onDemand(),
    sinks: { y: () => connection.stop() },
  });
  await expect(connection.done).resolves.toBeUndefined();
});

test("a test that fakes microtasks can advance its clock synchronously", () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "queueMicrotask", "performance"] });
  const keys = new Subject();
  const p = around(signals.debounce(1), { timed: true });
  const { seen, stop } = collect(queue(keys), { driver: onDemand() }, p);
  keys.next("a");
  vi.advanceTimersByTime(1000);
  stop();
  expect(seen).toEqual([undefined, "a"]);
});

test("a change of the fake system time is not elapsed time", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"], now: 0 });
  const p = around(signals.after(1).pipe(core.arr((fired) => fired ?? "waiting")), { timed: true });
  const connection = collect(
    poll(() => 0),
    { driver: onDemand() },
    p,
  );
  await pass(500);
  vi.setSystemTime(86_400_000);
  await pass(500);
  expect([connection.seen, connection.droppedTime]).toEqual([["waiting", true], 0]);
});

test("a timer that was set before the fakes were installed is still released", async () => {
  const clear = vi.fn(clearTimeout);
  vi.stubGlobal("clearTimeout", clear);
  const { stop, done } = collect(
    poll(() => 0),
    { driver: onDemand() },
    around(signals.after(60), { timed: true }),
  );
  await new Promise((resolve) => setTimeout(resolve));
  vi.useFakeTimers();
  clear.mockClear();
  stop();
  await done;
  expect(clear).toHaveBeenCalledOnce();
});
