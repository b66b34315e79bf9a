// Back-pressure: what a connection does when input arrives faster than its ticks or its sinks can take it.
//
// A pull feed (an async iterable) can be paused. It is paused while its buffer is full, while the scheduler is
// yielding to the event loop, and while too many promises of sinks are unsettled.
//
// A push feed (an Observable or an emitter) cannot be paused. Yielding must not make it lose events, so a tick is
// forced when its buffer is full. If the buffer stays full, the overflow policy of its queue decides.
import type { Lifetime } from "./lifetime.js";
import type { Scheduler } from "./scheduler.js";

/** With this many promises unsettled, pull feeds are paused. Otherwise a slow sink would fill the memory. */
const HIGH_WATER_MARK = 10_000;

/** With this many, no more ticks are forced. A sink that emits more than it is given would force them for ever. */
const FORCED_TICK_LIMIT = 10 * HIGH_WATER_MARK;

export interface BufferLevel {
  /** How many values no tick has seen. */
  readonly size: () => number;
  readonly capacity: number;
}

/** The back-pressure on one feed. */
export interface FlowControl {
  /** For a pull feed: `undefined` if it may read another value, or else a promise after which to ask again. */
  readonly whilePaused: () => Promise<void> | undefined;
  /** Called before a value goes into the buffer. */
  readonly makeRoom: () => void;
  /** Called before the feed's error stops the connection, so that the values before the error get their ticks. */
  readonly flush: () => void;
  /** Called when a tick takes from the buffer. */
  readonly onTake: () => void;
}

/** Makes the function that gives each buffer of a connection its flow control. The scheduler is created later. */
export function backpressure(life: Lifetime, scheduler: () => Scheduler) {
  const waitingForSinks: (() => void)[] = [];
  const areSinksBehind = () => life.pendingCount() >= HIGH_WATER_MARK;
  life.onSettled(() => {
    if (waitingForSinks.length === 0 || areSinksBehind()) return;
    for (const resume of waitingForSinks.splice(0)) resume();
  });

  const isYielding = () => scheduler().isYielding?.() ?? false;

  function forceTick() {
    if (isYielding() && !life.isStopped() && life.pendingCount() < FORCED_TICK_LIMIT)
      scheduler().forceTick!();
  }

  return ({ size, capacity }: BufferLevel): FlowControl => {
    let waitingForTick: (() => void) | undefined;
    return {
      whilePaused() {
        // One value is enough while yielding. A second would replace the first in the buffer of `latest`.
        const isFull = size() >= (isYielding() ? 1 : capacity);
        if (isFull) return new Promise((resume) => (waitingForTick = resume));
        return areSinksBehind() ? new Promise((resume) => waitingForSinks.push(resume)) : undefined;
      },
      makeRoom() {
        if (size() >= capacity) forceTick();
      },
      flush() {
        for (let left = size(); left > 0 && size() > 0; left--) forceTick();
      },
      onTake() {
        waitingForTick?.();
        waitingForTick = undefined;
      },
    };
  };
}
