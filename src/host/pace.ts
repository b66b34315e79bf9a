// Keeps work that is always ready from starving the event loop, where microtasks would run for ever.

/** The work that may be done before the host gets a turn: 100 ticks, or 50 ms of slow ones. */
export const BUDGET = 100;

export const tickCost = (milliseconds: number) => Math.max(1, 2 * milliseconds);

export interface Pace {
  readonly spend: (cost: number) => void;
  readonly isSpent: () => boolean;
  /** Calls `resume` once the host has had its turn. Half the budget must be gone. */
  readonly afterTurn: (resume: () => void) => void;
  readonly stop: () => void;
}

/** The timers as they were on load, before any test replaced them. */
export const real = { setTimeout, clearTimeout };

interface Immediates {
  setImmediate?: (ring: () => void) => unknown;
  clearImmediate: (handle: unknown) => void;
}

/**
 * Rings on a later turn of the event loop, and gives the function that cancels that. A timer lets every earlier
 * timer of 0 ms go first, but takes up to 4 ms. So work that goes on takes a quicker way, unless a test has
 * taken charge of time.
 */
function nextTurn(ring: () => void, goesOn: boolean): () => void {
  const { setImmediate, clearImmediate } = globalThis as unknown as Immediates;
  const isQuick = goesOn && setTimeout === real.setTimeout;
  if (isQuick && setImmediate) {
    const handle = setImmediate(ring);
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
      ring();
    };
    port2.postMessage(undefined);
    return cancel;
  }
  const handle = setTimeout(ring, 0);
  return () => clearTimeout(handle);
}

/**
 * Only a callback can tell that the host has had a turn. It is asked for when half the budget is gone, so work
 * that comes in small amounts seldom pays for one, and never has to wait for it.
 */
export function pace(): Pace {
  let [load, goesOn] = [0, false];
  let cancel: (() => void) | undefined;
  let waiting: (() => void) | undefined;
  function ring() {
    const resume = waiting;
    [load, goesOn, cancel, waiting] = [0, resume !== undefined, undefined, undefined];
    resume?.();
  }
  return {
    spend(cost) {
      load += cost;
      if (!cancel && load >= BUDGET / 2) [load, cancel] = [BUDGET / 2, nextTurn(ring, goesOn)];
    },
    isSpent: () => load >= BUDGET,
    afterTurn: (resume) => void (waiting = resume),
    stop: () => cancel?.(),
  };
}

/** The pace of a loop over an async iterable. `rest`, called once a value, gives a promise if it should wait. */
export function readingPace() {
  const { spend, isSpent, afterTurn, stop } = pace();
  let last = performance.now();
  function rest(): Promise<void> | undefined {
    const now = performance.now();
    // A value is cheaper than a tick. A long wait for one may have been idleness, so it counts for little.
    spend(Math.min(Math.max(2 * (now - last), BUDGET / 1000), BUDGET / 20));
    last = now;
    return isSpent() ? new Promise(afterTurn) : undefined;
  }
  return { rest, stop };
}
