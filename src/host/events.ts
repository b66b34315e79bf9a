import { throwInvalidArgument, requireFunction } from "../support/arguments.js";
import type { Subscribe } from "./feeds.js";
import { hasMethods } from "./shapes.js";

type Handler = (payload: unknown) => void;

interface Emitter {
  on(type: string, listener: (payload: unknown) => void): unknown;
  off(type: string, listener: (payload: unknown) => void): unknown;
}

interface NodeEmitter extends Emitter {
  listenerCount(type: string): number;
  prependListener?: Emitter["on"];
}

/** A page's elements and global functions are properties of its window, whatever their names. */
const isEmitter = (target: unknown): target is Emitter =>
  hasMethods(target, "on", "off") && (target as { window?: unknown }).window !== target;

/** One listener for each emitter, however many feeds it has, so that a second listener is somebody else's. */
const guards = /* @__PURE__ */ new WeakMap<Emitter, { fails: Set<Handler>; hear: Handler }>();

/** Gives `fail` the errors that the emitter would otherwise throw, for want of a listener. */
function guard(emitter: NodeEmitter, fail: Handler): () => void {
  if (!guards.has(emitter)) {
    const fails = new Set<Handler>();
    const hear = (error: unknown) => {
      if (emitter.listenerCount("error") === 1) for (const each of Array.from(fails)) each(error);
    };
    guards.set(emitter, { fails, hear });
  }
  const { fails, hear } = guards.get(emitter)!;
  // At the front, where the listeners of `once` have yet to remove themselves.
  if (fails.size === 0) emitter[emitter.prependListener ? "prependListener" : "on"]!("error", hear);
  const own = (error: unknown) => fail(error);
  fails.add(own);
  return () => {
    if (fails.delete(own) && fails.size === 0) emitter.off("error", hear);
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
    const unguard = hasMethods(target, "listenerCount") ? guard(target as NodeEmitter, fail) : undefined;
    target.on(type, listener);
    return () => {
      unguard?.();
      target.off(type, listener);
    };
  };
}
