// The ways in which the world pushes values, brought to one form.
import { expected, isObject } from "../../dsl/errors.js";

/** An RxJS Observable, or anything else that is subscribed to in the same way. */
export interface Subscribable<Value> {
  subscribe(observer: { next(value: Value): void; error(error: unknown): void; complete(): void }): {
    unsubscribe(): void;
  };
}

/** Starts calling `emit`, and gives the function that stops it. */
export type Subscribe<Value> = (emit: (value: Value) => void, fail: (error: unknown) => void) => () => void;

/** Where values come from. The `subscribe` of RxJS is overloaded, so its `forEach` gives the type instead. */
export type Feed<Value> =
  | Subscribe<Value>
  | AsyncIterable<Value>
  | (Subscribable<NoInfer<Value>> & { forEach?(next: (value: Value) => void, ...rest: never[]): unknown })
  | Subscribable<Value>;

export interface Listener<Value> {
  readonly emit: (value: Value) => void;
  readonly fail: (error: unknown) => void;
  readonly end: () => void;
  /** A promise if a feed that can wait should, before it takes another value. */
  readonly room?: () => Promise<void> | undefined;
}

export const isAsyncIterable = (value: unknown): value is AsyncIterable<unknown> =>
  isObject(value) && Symbol.asyncIterator in value;

export function requireFeed(where: string, feed: unknown): void {
  if (
    typeof feed === "function" ||
    isAsyncIterable(feed) ||
    (isObject(feed) && typeof feed.subscribe === "function")
  )
    return;
  expected(where, "a subscribe function, an Observable, an async iterable or fromEvent(…)", feed);
}

/** Streams put `return` in line behind a pending `next`, so an idle one has to be closed in its own way. */
export function reader<Value>(source: AsyncIterable<Value>) {
  if (source instanceof ReadableStream) {
    const stream = (source as ReadableStream<Value>).getReader();
    return { next: () => stream.read() as Promise<IteratorResult<Value>>, close: () => stream.cancel() };
  }
  const iterator = source[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    close: async () => {
      (source as { destroy?: () => void }).destroy?.();
      await iterator.return?.();
    },
  };
}

function pump<Value>(source: AsyncIterable<Value>, { emit, fail, end, room }: Listener<Value>): () => void {
  const { next, close } = reader(source);
  let isOpen = true;
  const drain = async () => {
    while (isOpen) {
      const result = await next();
      if (result.done) {
        isOpen = false;
        return end();
      }
      emit(result.value);
      await room?.();
    }
  };
  // Closing a stream makes its pending read fail, and that is no error.
  drain().catch((error: unknown) => isOpen && fail(error));
  return () => {
    if (isOpen) close().catch(fail);
    isOpen = false;
  };
}

/** Subscribes, and gives the function that releases the subscription. */
export function listen<Value>(feed: Feed<Value>, listener: Listener<Value>): () => void {
  if (typeof feed === "function") {
    const release: unknown = feed(listener.emit, listener.fail);
    return typeof release === "function"
      ? (release as () => void)
      : expected("a source", "its subscribe function to return the function that unsubscribes", release);
  }
  if (!("subscribe" in feed)) return pump(feed, listener);
  const subscription = feed.subscribe({ next: listener.emit, error: listener.fail, complete: listener.end });
  return () => subscription.unsubscribe();
}

interface Emitter {
  on(type: string, listener: (payload: unknown) => void): unknown;
  off(type: string, listener: (payload: unknown) => void): unknown;
}

/**
 * The events of an `EventTarget`, or the first arguments of an `EventEmitter`'s, as a feed. `select` turns
 * each into a payload, and its parameter says what type the event has.
 * @example queue(fromEvent(window, "keydown", (event: KeyboardEvent) => event.key))
 */
export function fromEvent<Raw, Payload>(
  target: EventTarget | Emitter,
  type: string,
  select: (event: Raw) => Payload,
): Subscribe<Payload>;
export function fromEvent<Payload = Event>(target: EventTarget | Emitter, type: string): Subscribe<Payload>;
export function fromEvent(
  target: EventTarget | Emitter,
  type: string,
  select = (event: unknown) => event,
): Subscribe<unknown> {
  if (!isObject(target as unknown) || !("addEventListener" in target || "on" in target))
    expected("fromEvent()", "an EventTarget or an EventEmitter", target);
  return (emit, fail) => {
    const listener = (event: unknown) => {
      try {
        emit(select(event));
      } catch (error) {
        fail(error);
      }
    };
    // An emitter comes first: on objects that are both, it gives the payload without a wrapper.
    if ("on" in target) {
      target.on(type, listener);
      return () => void target.off(type, listener);
    }
    target.addEventListener(type, listener);
    return () => target.removeEventListener(type, listener);
  };
}
