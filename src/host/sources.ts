import { throwInvalidArgument, requireFunction, requireNumber } from "../support/arguments.js";
import { requireOptions } from "../support/options.js";
import { Branded } from "../support/brand.js";
import { empty, fromArray, peek, pop, push, type Queue, toArray } from "../support/queue.js";
import { OverflowError } from "./errors.js";
import { discard, type Feed, listen, type Release, requireFeed } from "./feeds.js";

/** What an input is on each tick. A source is a description: each `connect` subscribes anew. */
export interface Source<out Value> {
  readonly "~source": Value;
}

/** A source's view of its connection. */
export interface Line {
  readonly input: string;
  /** Something has arrived. */
  readonly wake: () => void;
  /** Nothing more will. */
  readonly end: () => void;
  readonly fail: (error: unknown) => void;
  /** Runs the user's code. An error, now or from its promise, fails the connection. */
  readonly attempt: (action: () => unknown) => void;
  /** A promise while the sinks are too far behind. */
  readonly room: () => Promise<void> | undefined;
  /** Whether the driver has put off a tick, to give the host a turn. */
  readonly isResting: () => boolean;
  /** Runs a tick that was put off, since waiting any longer would cost an event. */
  readonly hurry: () => void;
}

/** A source in use. */
export interface Tap {
  /** The value for a tick that is about to begin. */
  sample(): unknown;
  /** Puts back what `sample` took, since the tick failed. */
  restore?(): void;
  /** Whether something has arrived that no tick has seen. */
  isWaiting?(): boolean;
  undelivered?(): unknown[];
  /** Subscribes, and gives the function that releases the subscription. */
  open?(): Release;
  /** Takes the place of `open` in a connection that has already stopped. */
  discard?(): unknown;
}

export class SourceValue extends Branded {
  constructor(readonly tap: (line: Line) => Tap) {
    super();
  }
}

const sourceOf = (tap: SourceValue["tap"]) => new SourceValue(tap) as never;

/** Where a source keeps what its feed has given. */
interface Store {
  readonly put: (value: unknown) => void;
  readonly take: () => unknown;
  /** How many values no tick has seen. */
  readonly size: () => number;
  readonly capacity: number;
}

/** The tap of a source with a feed. A driver's rest costs it no event: the feed waits, or the tick is hurried. */
function fed(feed: Feed<unknown>, line: Line, { put, take, size, capacity }: Store): Tap {
  let resume: (() => void) | undefined;
  const room = () =>
    size() >= (line.isResting() ? 1 : capacity)
      ? new Promise<void>((resolve) => (resume = resolve))
      : line.room();
  function emit(value: unknown) {
    if (size() >= capacity) line.hurry();
    put(value);
  }
  function fail(error: unknown) {
    for (let left = size(); left > 0 && size() > 0; left--) line.hurry();
    line.fail(error);
  }
  return {
    sample() {
      resume?.();
      resume = undefined;
      return take();
    },
    isWaiting: () => size() > 0,
    open: () => listen(feed, { emit, end: line.end, fail, room }),
    discard: () => discard(feed),
  };
}

/**
 * Calls `read` once before each tick.
 * @example poll(() => performance.now())
 */
export function poll<Value>(read: () => Value): Source<Value> {
  requireFunction("poll()", read);
  return sourceOf(() => ({ sample: () => read() }));
}

/** The latest value of a feed, or `initial` until it gives one. Values between two ticks replace one another. */
export function latest<Value>(feed: Feed<Value>, initial: Value): Source<Value> {
  requireFeed("latest()", feed);
  return sourceOf((line) => {
    let [value, isNew]: [unknown, boolean] = [initial, false];
    return fed(feed as Feed<unknown>, line, {
      put(next) {
        [value, isNew] = [next, true];
        line.wake();
      },
      take() {
        isNew = false;
        return value;
      },
      size: () => Number(isNew),
      capacity: Infinity,
    });
  });
}

/** `undefined` would read as no event, so an event with no payload becomes `true`. */
type Present<Value> = Value extends void ? true : Value;

/** To drop anything, a queue needs someone to tell. */
export type QueueOptions<Payload> = { readonly capacity?: number } & (
  | { readonly overflow?: "error" }
  | { readonly overflow: "drop-oldest" | "drop-newest"; readonly onDrop: (payload: Payload) => void }
);

function queueing(
  where: string,
  feed: Feed<unknown>,
  options: QueueOptions<never>,
  takesAll: boolean,
): never {
  requireFeed(where, feed);
  requireOptions(where, options, ["capacity", "overflow", "onDrop"]);
  const {
    capacity = 1024,
    overflow = "error",
    onDrop,
  } = options as Partial<{ capacity: number; overflow: string; onDrop: (payload: unknown) => unknown }>;
  requireNumber(`${where}, for capacity,`, capacity, "a whole number, 1 or more");
  if (overflow === "drop-oldest" || overflow === "drop-newest")
    requireFunction(`${where}, for onDrop,`, onDrop);
  else if (overflow !== "error")
    throwInvalidArgument(where, 'the overflow "error", "drop-oldest" or "drop-newest"', overflow);

  return sourceOf((line) => {
    const { input, wake, fail, attempt } = line;
    let [items, size]: [Queue<unknown>, number] = [empty, 0];
    let taken: unknown[] = [];

    function put(value: unknown) {
      const payload = value === undefined ? true : value;
      const isFull = size >= capacity;
      let dropped = payload;
      if (!isFull || overflow !== "drop-newest") [items, size] = [push(items, payload), size + 1];
      if (!isFull) return wake();
      // The event that did not fit is kept, so that `undelivered` has it.
      if (overflow === "error") return fail(new OverflowError(input, capacity));
      if (overflow === "drop-oldest") [dropped, items, size] = [peek(items)!, pop(items), size - 1];
      attempt(() => onDrop!(dropped));
    }

    function take() {
      taken = size === 0 ? [] : takesAll ? toArray(items) : [peek(items)];
      if (size === 0) return undefined;
      [items, size] = [takesAll ? empty : pop(items), size - taken.length];
      return takesAll ? [...taken] : taken[0];
    }

    return {
      ...fed(feed, line, { put, take, size: () => size, capacity }),
      restore() {
        items = fromArray([...taken, ...toArray(items)]);
        size += taken.length;
      },
      undelivered: () => toArray(items),
    };
  });
}

/**
 * The events of a feed, one a tick, in order. An async iterable is made to wait while the queue is full.
 * @example queue(fromEvent(window, "click"), { capacity: 16 })
 */
export function queue<Value>(
  feed: Feed<Value>,
  options: QueueOptions<Present<Value>> = {},
): Source<Present<Value> | undefined> {
  return queueing("queue()", feed as Feed<unknown>, options, false);
}

/** Like `queue`, but each tick gets all the waiting events as a list, or `undefined` if there are none. */
export function batch<Value>(
  feed: Feed<Value>,
  options: QueueOptions<Present<Value>> = {},
): Source<Present<Value>[] | undefined> {
  return queueing("batch()", feed as Feed<unknown>, options, true);
}
