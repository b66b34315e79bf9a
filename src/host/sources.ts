import {
  refuseExtraArguments,
  throwInvalidArgument,
  requireFunction,
  requireNumber,
} from "../support/arguments.js";
import { requireOptions } from "../support/options.js";
import { Branded } from "../support/brand.js";
import { empty, fromArray, peek, pop, push, type Queue, toArray } from "../support/queue.js";
import type { BufferLevel, FlowControl } from "./backpressure.js";
import { OverflowError } from "./errors.js";
import { discard, type Feed, subscribeTo, requireFeed } from "./feeds.js";
import type { Release } from "./lifetime.js";

/** What an input is on each tick. A source is a description: each `connect` subscribes anew. */
export interface Source<out Value> {
  readonly "~source": Value;
}

/** What a source needs of its connection. */
export interface SourceContext {
  /** The name of the input. */
  readonly input: string;
  /** Reports that a value has arrived. */
  readonly wake: () => void;
  /** Reports that no more values will arrive. */
  readonly end: () => void;
  readonly fail: (error: unknown) => void;
  /** Runs the user's code. An error, now or from its promise, fails the connection. */
  readonly attempt: (action: () => unknown) => void;
  readonly flowControl: (buffer: BufferLevel) => FlowControl;
}

/** A source in use by one connection. */
export interface SourceInstance {
  /** The value for a tick that is about to begin. */
  sample(): unknown;
  /** Puts back what `sample` took, since the tick failed. */
  restore?(): void;
  /** Whether something has arrived that no tick has seen. */
  hasPending?(): boolean;
  /** Whether the latest `sample` took an event from a queue. */
  tookEvent?(): boolean;
  undelivered?(): unknown[];
  /** Subscribes, and gives the function that releases the subscription. */
  open?(): Release;
  /** Takes the place of `open` in a connection that has already stopped. */
  discard?(): unknown;
}

/** A `Source` at run time. */
export class SourceValue extends Branded {
  constructor(readonly instantiate: (context: SourceContext) => SourceInstance) {
    super();
  }
}

const makeSource = (instantiate: SourceValue["instantiate"]) => new SourceValue(instantiate) as never;

/** Where a source keeps the values of its feed until a tick takes them. */
interface FeedBuffer extends BufferLevel {
  readonly put: (value: unknown) => void;
  readonly take: () => unknown;
}

function bufferedSource(feed: Feed<unknown>, context: SourceContext, buffer: FeedBuffer): SourceInstance {
  const flow = context.flowControl(buffer);
  function emit(value: unknown) {
    flow.makeRoom();
    buffer.put(value);
  }
  function fail(error: unknown) {
    flow.flush();
    context.fail(error);
  }
  return {
    sample() {
      flow.onTake();
      return buffer.take();
    },
    hasPending: () => buffer.size() > 0,
    open: () => subscribeTo(feed, { emit, end: context.end, fail, whilePaused: flow.whilePaused }),
    discard: () => discard(feed),
  };
}

/**
 * Calls `read` once before each tick.
 * @example poll(() => performance.now())
 */
export function poll<Value>(read: () => Value): Source<Value> {
  refuseExtraArguments("poll()", arguments, 1);
  requireFunction("poll()", read);
  return makeSource(() => ({ sample: () => read() }));
}

/** The latest value of a feed, or `initial` until it gives one. Values between two ticks replace one another. */
export function latest<Value>(feed: Feed<Value>, initial: Value): Source<Value> {
  refuseExtraArguments("latest()", arguments, 2);
  requireFeed("latest()", feed);
  return makeSource((context) => {
    let [value, isNew]: [unknown, boolean] = [initial, false];
    return bufferedSource(feed as Feed<unknown>, context, {
      put(next) {
        [value, isNew] = [next, true];
        context.wake();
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
type EventPayload<Value> = Value extends void ? true : Value;

/** The size of a queue, and what it does when full. A policy that drops events requires `onDrop`, so none is lost unnoticed. */
export type QueueOptions<Payload> = { readonly capacity?: number } & (
  | { readonly overflow?: "error" }
  | { readonly overflow: "drop-oldest" | "drop-newest"; readonly onDrop: (payload: Payload) => void }
);

function queueSource(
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

  return makeSource((context) => {
    const { input, wake, fail, attempt } = context;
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
      ...bufferedSource(feed, context, { put, take, size: () => size, capacity }),
      restore() {
        items = fromArray([...taken, ...toArray(items)]);
        size += taken.length;
      },
      tookEvent: () => taken.length > 0,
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
  options: QueueOptions<EventPayload<Value>> = {},
): Source<EventPayload<Value> | undefined> {
  refuseExtraArguments("queue()", arguments, 2);
  return queueSource("queue()", feed as Feed<unknown>, options, false);
}

/** Like `queue`, but each tick gets all the waiting events as a list, or `undefined` if there are none. */
export function batch<Value>(
  feed: Feed<Value>,
  options: QueueOptions<EventPayload<Value>> = {},
): Source<EventPayload<Value>[] | undefined> {
  refuseExtraArguments("batch()", arguments, 2);
  return queueSource("batch()", feed as Feed<unknown>, options, true);
}
