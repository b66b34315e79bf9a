// Ways to run something later. Only a wait for a deadline may depend on a test's fake timers. Everything here goes
// on even if a test has installed them, before or after this module was loaded, and never advances them.
import { isFake } from "./fake-timers.js";

export type Cancel = () => void;

type Timers = Pick<typeof globalThis, "setTimeout" | "clearTimeout">;

interface Immediates {
  setImmediate?: (callback: () => void) => unknown;
  clearImmediate: (handle: unknown) => void;
}

const timersOnLoad: Timers = { setTimeout, clearTimeout };
const realTimers = () => [timersOnLoad, globalThis].find((timers) => !isFake(timers.setTimeout));

/** Runs `task` in a microtask. Test frameworks fake `queueMicrotask`, but not promises. */
export function defer(task: () => void): void {
  void Promise.resolve().then(task);
}

/** The tasks that wait under a fake `queueMicrotask`. They share one fake job, since unflushed jobs pile up. */
const deferredTasks = /* @__PURE__ */ new Set<() => void>();
let fakeWithJob: unknown;

function runDeferredTasks() {
  fakeWithJob = undefined;
  for (const task of deferredTasks) task();
}

/** Like `defer`, but a test that fakes microtasks also runs the task by advancing its clock synchronously. */
export function deferOrAdvance(task: () => void): void {
  if (typeof queueMicrotask !== "function" || !isFake(queueMicrotask)) return defer(task);
  const runOnce = () => {
    if (deferredTasks.delete(runOnce)) task();
  };
  deferredTasks.add(runOnce);
  defer(runOnce);
  if (fakeWithJob === queueMicrotask) return;
  fakeWithJob = queueMicrotask;
  queueMicrotask(runDeferredTasks);
}

/**
 * A timeout that is cleared by the same implementation that set it, and at most once. The fakes of `node:test`
 * remove some other timeout when they are given one that they do not hold.
 */
export function afterTimeout(
  callback: () => void,
  milliseconds: number,
  timers: Timers = globalThis,
): Cancel {
  const { setTimeout, clearTimeout } = timers;
  let isSet = true;
  const handle = setTimeout(() => {
    isSet = false;
    callback();
  }, milliseconds);
  return () => {
    if (isSet) clearTimeout(handle);
    isSet = false;
  };
}

function afterChannelMessage(callback: () => void): Cancel {
  const { port1, port2 } = new MessageChannel();
  const cancel = () => {
    port1.onmessage = null;
    port1.close();
  };
  port1.onmessage = () => {
    cancel();
    callback();
  };
  port2.postMessage(undefined);
  return cancel;
}

function afterWindowMessage(callback: () => void): Cancel {
  const cancel = () => removeEventListener("message", listener);
  function listener({ data }: MessageEvent) {
    if (data !== "molholes") return;
    cancel();
    callback();
  }
  addEventListener("message", listener);
  postMessage("molholes", "*");
  return cancel;
}

/** Waits for the next turn of the real event loop, in the quickest way that the host has. */
function afterQuickTurn(callback: () => void): Cancel {
  const { setImmediate, clearImmediate } = globalThis as unknown as Immediates;
  if (setImmediate && !isFake(setImmediate)) {
    const handle = setImmediate(callback);
    return () => clearImmediate(handle);
  }
  if (typeof MessageChannel === "function") return afterChannelMessage(callback);
  const timers = realTimers();
  // Jest's jsdom has neither of the above, and may have had fake timers from the start.
  if (!timers && typeof postMessage === "function") return afterWindowMessage(callback);
  return afterTimeout(callback, 0, timers);
}

/** Waits for `count` turns of the real event loop. Each takes a millisecond if real timers are to be had. */
function afterRealTurns(callback: () => void, count: number): Cancel {
  const timers = realTimers();
  let cancel: Cancel;
  function wait(left: number) {
    const next = left > 1 ? () => wait(left - 1) : callback;
    cancel = timers ? afterTimeout(next, 1, timers) : afterQuickTurn(next);
  }
  wait(count);
  return () => cancel();
}

/** A timeout in real time. If only fake timers are to be had, a turn of the event loop stands for a millisecond. */
export function afterRealTimeout(callback: () => void, milliseconds: number): Cancel {
  const timers = realTimers();
  return timers ? afterTimeout(callback, milliseconds, timers) : afterRealTurns(callback, milliseconds);
}

/** A test that is advancing its fake timers fires a timeout of 0 ms within this many real turns. */
const FAKE_TIMER_GRACE = 10;

/**
 * Yields to the event loop. `isQuick` skips the timeout of 0 ms, which lets earlier timeouts go first but takes up
 * to 4 ms. `resume` is told whether work that goes on should yield in the quick way next time.
 *
 * Under fake timers, a fake timeout races the real event loop. So a test that advances its clock decides when the
 * work resumes, and one that does not is not left waiting.
 */
export function yieldToEventLoop(resume: (isQuick: boolean) => void, isQuick: boolean): Cancel {
  const resumeQuickly = () => resume(true);
  if (setTimeout === timersOnLoad.setTimeout && !isFake(setTimeout))
    return isQuick ? afterQuickTurn(resumeQuickly) : afterTimeout(resumeQuickly, 0);

  const finish = (isRealFirst: boolean) => () => {
    cancelBoth();
    resume(isRealFirst);
  };
  const cancelFake = afterTimeout(finish(false), 0);
  const cancelReal = isQuick ? afterQuickTurn(finish(true)) : afterRealTurns(finish(true), FAKE_TIMER_GRACE);
  function cancelBoth() {
    cancelFake();
    cancelReal();
  }
  return cancelBoth;
}
