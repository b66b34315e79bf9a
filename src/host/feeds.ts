// A feed is anything that produces values over time. This file subscribes to each kind through one interface.
import { throwInvalidArgument } from "../support/arguments.js";
import type { FlowControl } from "./backpressure.js";
import type { Release } from "./lifetime.js";
import { createReadSlice } from "./time-slice.js";
import { readerOf } from "./async-reader.js";
import { hasMethods, isAsyncIterable, isNodeStream, isWebStream, observableKeys } from "./duck-typing.js";

export interface Observer<Value> {
  next(value: Value): void;
  error(error: unknown): void;
  complete(): void;
}

/** An RxJS Observable, or anything else that is subscribed to in the same way. */
export interface Subscribable<Value> {
  subscribe(observer: Observer<Value>): { unsubscribe(): void };
}

/** The Web's Observable, which a signal unsubscribes from. */
export interface WebObservable<Value> {
  subscribe(observer: Observer<NoInfer<Value>>, options: { signal: AbortSignal }): void;
  first(): Promise<Value>;
}

/** Starts calling `emit`, and gives the function that stops it. */
export type Subscribe<Value> = (emit: (value: Value) => void, fail: (error: unknown) => void) => () => void;

/** Where values come from. The `subscribe` of RxJS is overloaded, so its `forEach` gives the type instead. */
export type Feed<Value> =
  | Subscribe<Value>
  | AsyncIterable<Value>
  | (Subscribable<NoInfer<Value>> & { forEach?(next: (value: Value) => void, ...rest: never[]): unknown })
  | Subscribable<Value>
  | WebObservable<Value>;

interface FeedListener<Value> {
  readonly emit: (value: Value) => void;
  readonly fail: (error: unknown) => void;
  readonly end: () => void;
  readonly whilePaused: FlowControl["whilePaused"];
}

/**
 * The method by which a library's own object, such as a Redux store, gives an Observable. It is ignored on an async
 * iterable with no `subscribe`, since iterating allows back-pressure.
 */
function observableMethodOf(feed: unknown): (() => unknown) | undefined {
  if (isAsyncIterable(feed) && !hasMethods(feed, "subscribe")) return undefined;
  const key = observableKeys().find((key) => hasMethods(feed, key));
  return key === undefined ? undefined : () => (feed as Record<PropertyKey, () => unknown>)[key]!();
}

export function requireFeed(where: string, feed: unknown): void {
  if (
    typeof feed === "function" ||
    observableMethodOf(feed) ||
    isAsyncIterable(feed) ||
    hasMethods(feed, "subscribe")
  )
    return;
  throwInvalidArgument(where, "a subscribe function, an Observable, an async iterable or fromEvent(…)", feed);
}

function iterate<Value>(
  source: AsyncIterable<Value>,
  { emit, fail, end, whilePaused }: FeedListener<Value>,
): Release {
  const { next, finish, close } = readerOf(source);
  const { yieldIfDue, stop } = createReadSlice();
  let isOpen = true;
  const drain = async () => {
    while (isOpen) {
      const result = await next();
      // A value that was on its way when the source closed is still kept, for `undelivered`.
      if (!result.done) emit(result.value);
      if (!isOpen) return;
      if (result.done) {
        isOpen = false;
        finish();
        return end();
      }
      await yieldIfDue();
      for (let wait; isOpen && (wait = whilePaused());) await wait;
    }
  };
  // Closing a stream makes its pending read fail, and that is no error.
  drain().catch((error: unknown) => isOpen && fail(error));
  return () => {
    stop();
    if (!isOpen) return undefined;
    isOpen = false;
    return close();
  };
}

function observe<Value>(observable: unknown, { emit, fail, end }: FeedListener<Value>): Release {
  const abort = new AbortController();
  let takesSignal = false;
  const subscription: unknown = (observable as WebObservable<Value>).subscribe(
    { next: emit, error: fail, complete: end },
    {
      get signal() {
        takesSignal = true;
        return abort.signal;
      },
    },
  );
  if (hasMethods(subscription, "unsubscribe"))
    return () => (subscription as { unsubscribe: Release }).unsubscribe();
  if (takesSignal) return () => abort.abort();
  // It cannot be unsubscribed from. Its values still arrive, so that is an error only when it has to stop.
  return () =>
    throwInvalidArgument("a source", "its Observable's subscribe() to return { unsubscribe }", subscription);
}

/** Iterating comes before calling `subscribe`, which on an iterable may mean something else, such as a socket's topic. */
export function subscribeTo<Value>(feed: Feed<Value>, listener: FeedListener<Value>): Release {
  const observable = observableMethodOf(feed);
  if (observable) return observe(observable(), listener);
  if (isAsyncIterable(feed)) return iterate(feed as AsyncIterable<Value>, listener);
  if (typeof feed !== "function") return observe(feed, listener);
  const release: unknown = feed(listener.emit, listener.fail);
  return typeof release === "function"
    ? (release as Release)
    : throwInvalidArgument(
        "a source",
        "its subscribe function to return the function that unsubscribes",
        release,
      );
}

/** Closes a feed that was never subscribed to. Only a stream or an iterator holds resources before that. */
export function discard(feed: unknown): unknown {
  if (observableMethodOf(feed) || !isAsyncIterable(feed)) return undefined;
  const holdsResources = isWebStream(feed) ? !feed.locked : isNodeStream(feed) || hasMethods(feed, "next");
  return holdsResources ? readerOf(feed).close() : undefined;
}
