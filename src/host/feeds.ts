// The ways in which the world pushes values, brought to one form.
import { throwInvalidArgument } from "../support/arguments.js";
import { readingPace } from "./pace.js";
import { reader } from "./reader.js";
import { hasMethods, isAsyncIterable, isNodeStream, isWebStream, observableKeys } from "./shapes.js";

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

export interface Listener<Value> {
  readonly emit: (value: Value) => void;
  readonly fail: (error: unknown) => void;
  readonly end: () => void;
  /** A promise if a feed that can wait should, before it takes another value. */
  readonly room: () => Promise<void> | undefined;
}

/** Ends a subscription. It gives a promise if that takes time. */
export type Release = () => unknown;

/**
 * Gives the Observable that a library's own object stands for. An iterable that offers one only in that way is
 * better iterated, since it can then be made to wait.
 */
function interop(feed: unknown): (() => unknown) | undefined {
  if (isAsyncIterable(feed) && !hasMethods(feed, "subscribe")) return undefined;
  const key = observableKeys().find((key) => hasMethods(feed, key));
  return key === undefined ? undefined : () => (feed as Record<PropertyKey, () => unknown>)[key]!();
}

export function requireFeed(where: string, feed: unknown): void {
  if (typeof feed === "function" || interop(feed) || isAsyncIterable(feed) || hasMethods(feed, "subscribe"))
    return;
  throwInvalidArgument(where, "a subscribe function, an Observable, an async iterable or fromEvent(…)", feed);
}

function pump<Value>(source: AsyncIterable<Value>, { emit, fail, end, room }: Listener<Value>): Release {
  const { next, finish, close } = reader(source);
  const { rest, stop } = readingPace();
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
      await rest();
      for (let wait; isOpen && (wait = room());) await wait;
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

function observe<Value>(observable: unknown, { emit, fail, end }: Listener<Value>): Release {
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
  // Its values arrive all the same, so nothing is wrong until it has to stop.
  return () =>
    throwInvalidArgument("a source", "its Observable's subscribe() to return { unsubscribe }", subscription);
}

/** Subscribes. An iterable's `subscribe` may well be for something else, such as a socket's topic. */
export function listen<Value>(feed: Feed<Value>, listener: Listener<Value>): Release {
  const observable = interop(feed);
  if (observable) return observe(observable(), listener);
  if (isAsyncIterable(feed)) return pump(feed as AsyncIterable<Value>, listener);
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

/** Closes a feed that was never listened to. Only a stream or an iterator holds anything before that. */
export function discard(feed: unknown): unknown {
  if (interop(feed) || !isAsyncIterable(feed)) return undefined;
  const isHeld = isWebStream(feed) ? !feed.locked : isNodeStream(feed) || hasMethods(feed, "next");
  return isHeld ? reader(feed).close() : undefined;
}
