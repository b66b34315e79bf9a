// How a connection ends: what it must release, which promises `done` waits for, and which error it reports.
import { isThenable } from "./duck-typing.js";
import { defer } from "./event-loop.js";

/** Ends a subscription. It gives a promise if that takes time. */
export type Release = () => unknown;

export type Lifetime = ReturnType<typeof createLifetime>;

export function createLifetime() {
  const releases: Release[] = [];
  let firstFailure: { readonly error: unknown } | undefined;
  let [isStopped, pendingCount] = [false, 0];
  let settleListener: (() => void) | undefined;
  let finishUnlessPending!: () => void;
  const done = new Promise<void>((resolve, reject) => {
    finishUnlessPending = () => {
      if (pendingCount > 0) return;
      if (firstFailure) reject(firstFailure.error);
      else resolve();
    };
  });

  function stop() {
    isStopped = true;
    for (const release of releases.splice(0)) attempt(release);
    // Not at once: a tick may be under way, and its remaining sinks may fail or give promises.
    defer(finishUnlessPending);
  }

  function fail(error: unknown) {
    firstFailure ??= { error };
    stop();
  }

  function settled() {
    pendingCount--;
    settleListener?.();
    if (isStopped) finishUnlessPending();
  }

  function rejected(error: unknown) {
    fail(error);
    settled();
  }

  /** Makes `done` wait for `result`, if it is a promise. */
  function track(result: unknown) {
    if (!isThenable(result)) return;
    Promise.resolve(result).then(settled, rejected);
    pendingCount++;
  }

  /** Runs the user's code. An error, now or from its promise, fails the connection. */
  function attempt(action: () => unknown) {
    try {
      track(action());
    } catch (error) {
      fail(error);
    }
  }

  return {
    done,
    stop,
    fail,
    track,
    attempt,
    /** Runs `release` on stopping, or now if that has happened. */
    onStop: (release: Release) => (isStopped ? attempt(release) : void releases.push(release)),
    isStopped: () => isStopped,
    /** How many tracked promises are unsettled. */
    pendingCount: () => pendingCount,
    /** Sets the function that is called whenever one of them settles. */
    onSettled: (listener: () => void) => void (settleListener = listener),
  };
}
