import { refuseExtraArguments, throwInvalidArgument, requireFunction } from "../support/arguments.js";
import type { Subscribe } from "./feeds.js";
import { hasMethods } from "./duck-typing.js";

type Handler = (payload: unknown) => void;

interface Emitter {
  on(type: string, listener: (payload: unknown) => void): unknown;
  off(type: string, listener: (payload: unknown) => void): unknown;
}

interface NodeEmitter extends Emitter {
  listenerCount(type: string): number;
  prependListener?: Emitter["on"];
}

/** A window is excluded: a page's global functions named `on` and `off` would make it look like an emitter. */
const isEmitter = (target: unknown): target is Emitter =>
  hasMethods(target, "on", "off") && (target as { window?: unknown }).window !== target;

/** All the feeds of an emitter share one error listener. Any second listener must then be the user's own. */
const errorListeners = /* @__PURE__ */ new WeakMap<Emitter, { handlers: Set<Handler>; listener: Handler }>();

/** Gives `fail` the errors that the emitter would otherwise throw because nothing listens to them. */
function forwardErrors(emitter: NodeEmitter, fail: Handler): () => void {
  if (!errorListeners.has(emitter)) {
    const handlers = new Set<Handler>();
    const listener = (error: unknown) => {
      if (emitter.listenerCount("error") === 1) for (const each of Array.from(handlers)) each(error);
    };
    errorListeners.set(emitter, { handlers, listener });
  }
  const { handlers, listener } = errorListeners.get(emitter)!;
  // It goes first, so that it counts the listeners added with `once` before they remove themselves.
  if (handlers.size === 0) emitter[emitter.prependListener ? "prependListener" : "on"]!("error", listener);
  const own = (error: unknown) => fail(error);
  handlers.add(own);
  return () => {
    if (handlers.delete(own) && handlers.size === 0) emitter.off("error", listener);
  };
}

/**
 * The events of an `EventTarget`, or the first arguments of an `EventEmitter`'s, as a feed. `select` turns
 * each into a payload, and its parameter says what type the event has. An emitter's `error` event fails the
 * feed, unless something else listens to it.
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
  refuseExtraArguments("fromEvent()", arguments, 3);
  if (!isEmitter(target) && !hasMethods(target, "addEventListener", "removeEventListener"))
    throwInvalidArgument("fromEvent()", "an EventTarget or an EventEmitter", target);
  if (type === undefined) throwInvalidArgument("fromEvent()", "the name of an event", type);
  requireFunction("fromEvent(), for select,", select);
  return (emit, fail) => {
    const listener = (event: unknown) => {
      try {
        emit(select(event));
      } catch (error) {
        fail(error);
      }
    };
    // An emitter comes first: on objects that are both, it gives the payload without a wrapper.
    if (!isEmitter(target)) {
      target.addEventListener(type, listener);
      return () => target.removeEventListener(type, listener);
    }
    const stopForwarding = hasMethods(target, "listenerCount")
      ? forwardErrors(target as NodeEmitter, fail)
      : undefined;
    target.on(type, listener);
    return () => {
      stopForwarding?.();
      target.off(type, listener);
    };
  };
}
