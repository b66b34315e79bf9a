// What a connection holds, what it waits for, and how it ends.
import type { Release } from "./feeds.js";
import { isThenable } from "./shapes.js";

export type Lifetime = ReturnType<typeof lifetime>;

/** With this many promises unsettled, feeds that can wait do, or a slow sink would fill the memory. */
export const CROWD = 10_000;

export function lifetime() {
  const releases: Release[] = [];
  const waiting: (() => void)[] = [];
  let first: { readonly error: unknown } | undefined;
  let [isStopped, pending] = [false, 0];
  let finish!: () => void;
  const done = new Promise<void>((resolve, reject) => {
    finish = () => {
      if (pending > 0) return;
      if (first) reject(first.error);
      else resolve();
    };
  });

  function stop() {
    isStopped = true;
    for (const release of releases.splice(0)) attempt(release);
    // Not at once: a tick may be under way, and its remaining sinks may fail or give promises.
    queueMicrotask(finish);
  }

  function fail(error: unknown) {
    first ??= { error };
    stop();
  }

  function settled() {
    pending--;
    if (waiting.length > 0 && pending < CROWD) for (const resume of waiting.splice(0)) resume();
    if (isStopped) finish();
  }

  function rejected(error: unknown) {
    fail(error);
    settled();
  }

  /** Makes `done` wait for `result`, if it is a promise. */
  function follow(result: unknown) {
    if (!isThenable(result)) return;
    Promise.resolve(result).then(settled, rejected);
    pending++;
  }

  /** Runs the user's code. An error, now or from its promise, fails the connection. */
  function attempt(action: () => unknown) {
    try {
      follow(action());
    } catch (error) {
      fail(error);
    }
  }

  return {
    done,
    stop,
    fail,
    follow,
    attempt,
    /** Runs `release` on stopping, or now if that has happened. */
    hold: (release: Release) => (isStopped ? attempt(release) : void releases.push(release)),
    isStopped: () => isStopped,
    pending: () => pending,
    room: () => (pending < CROWD ? undefined : new Promise<void>((resume) => waiting.push(resume))),
  };
}
