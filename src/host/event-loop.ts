// Ways to run something later.

export type Cancel = () => void;

/** The timers as they were on load, before any test replaced them. */
export const real = { setTimeout, clearTimeout };

interface Immediates {
  setImmediate?: (callback: () => void) => unknown;
  clearImmediate: (handle: unknown) => void;
}

/**
 * Calls back on a later turn of the event loop. A timeout lets every earlier timeout of 0 ms go first, but takes
 * up to 4 ms. So work that has already yielded once takes a quicker way, unless a test has replaced the timers.
 */
export function nextTurn(callback: () => void, isContinuation: boolean): Cancel {
  const { setImmediate, clearImmediate } = globalThis as unknown as Immediates;
  const isQuick = isContinuation && setTimeout === real.setTimeout;
  if (isQuick && setImmediate) {
    const handle = setImmediate(callback);
    return () => clearImmediate(handle);
  }
  if (isQuick && typeof MessageChannel === "function") {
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
  const handle = setTimeout(callback, 0);
  return () => clearTimeout(handle);
}
