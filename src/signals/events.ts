// An event is a value that is `undefined` on the ticks where nothing happens.
import type { Events, Initially, PayloadHint } from "../typelevel/values.js";
import { refuseExtraArguments, requireFunction, requireNumber } from "../support/arguments.js";
import { glueNode } from "../dsl/node.js";
import { type Term, termOf } from "../dsl/term.js";
import type { Callback, Wire } from "../dsl/wiring.js";
import { booleanField, numberField, valueField } from "./fields.js";
import { stateful } from "./stateful.js";

const unary = (f: (x: never) => unknown) => termOf(glueNode(({ call }, x) => call(f as Callback, x)));
const binary = (f: (left: never, right: never) => unknown) =>
  termOf(glueNode(({ call, split }, x) => call(f as Callback, ...split(x))));

const risingEdge = (was: boolean, is: boolean) => (is && !was ? true : undefined);

/**
 * Fires `true` when its input turns from false to true. With `before` false, it can fire on the first tick.
 * @example proc<boolean>().from("arg").pipe(edge()).pipe(count()).as("presses");
 */
export function edge(before = true): Term<boolean, true | undefined> {
  refuseExtraArguments("edge()", arguments, 1);
  return stateful("edge", { last: booleanField(Boolean(before)) }, ({ call }, x: Wire<boolean>, { last }) => [
    call(risingEdge, last, x),
    { last: call(Boolean, x) },
  ]);
}

/** Fires `detect(previous, current)`, unless that is `undefined`. On the first tick, `previous` is `before`. */
export function edgeBy<Before, Payload, A = Before>(
  before: Before | NoInfer<A>,
  detect: (previous: Initially<Before, A>, current: A) => Payload | undefined,
): Term<A, Payload | undefined> {
  refuseExtraArguments("edgeBy()", arguments, 2);
  requireFunction("edgeBy()", detect);
  return stateful("edgeBy", { last: valueField(before as A) }, ({ call }, x: Wire<A>, { last }) => [
    call(detect as Callback, last, x),
    { last: x },
  ]);
}

/**
 * Fires the first value, and then each value that differs from the previous tick's. Objects are compared by
 * identity, unless `isSame` compares them in another way.
 * @example proc<boolean>().from("arg").pipe(changes()).as("switched");
 */
export function changes<A>(isSame: (previous: A, current: A) => boolean = Object.is): Term<A, A | undefined> {
  refuseExtraArguments("changes()", arguments, 1);
  requireFunction("changes()", isSame);
  const fire = (started: boolean, last: unknown, x: A) => (started && isSame(last as A, x) ? undefined : x);
  const fields = { last: valueField<unknown>(undefined), started: booleanField(false) };
  return stateful("changes", fields, ({ call }, x: Wire<A>, { last, started }) => [
    call(fire, started, last, x),
    { last: x, started: call(() => true) },
  ]);
}

function folding<State, Payload>(
  name: string,
  initial: State,
  next: (state: State, payload: Payload) => State,
) {
  const update = (state: State, event: Payload | undefined) =>
    event === undefined ? state : next(state, event);
  return stateful(
    name,
    { value: valueField(initial) },
    ({ call }, event: Wire<Payload | undefined>, { value }) => {
      const updated = call(update, value, event);
      return [updated, { value: updated }];
    },
  );
}

/**
 * The latest payload, this tick's included, or `initial` before the first.
 * @example proc<number | undefined>().from("arg").pipe(hold(0)).as("latest");
 */
export function hold<Initial, Payload = Initial>(
  initial: Initial | NoInfer<Payload>,
): Term<Payload | undefined, Initially<Initial, Payload>> & Events {
  refuseExtraArguments("hold()", arguments, 1);
  return folding<unknown, unknown>("hold", initial, (_, payload) => payload);
}

/**
 * Folds the payloads so far, this tick's included, and gives the state on every tick.
 * @example proc<string | undefined>().from("arg").pipe(accumulate(0, (sum, text) => sum + text.length)).as("typed");
 */
export function accumulate<State, Payload = State>(
  initial: State,
  next: (state: State, payload: Payload) => State,
): Term<Payload | undefined, State> & Events {
  refuseExtraArguments("accumulate()", arguments, 2);
  requireFunction("accumulate()", next);
  return folding("accumulate", initial, next);
}

/** How many events there have been, this tick's included. */
export function count(): Term<unknown, number> & Events {
  refuseExtraArguments("count()", arguments, 0);
  return folding("count", 0, (seen) => seen + 1);
}

/** Passes either of two events. When both occur, `resolve` decides: it may keep one, or both. */
export function merge<Left, Right = Left, Both = Left>(
  resolve: (left: Left, right: Right) => Both,
): Term<readonly [Left | undefined, Right | undefined], Left | Right | Both | undefined> {
  refuseExtraArguments("merge()", arguments, 1);
  requireFunction("merge()", resolve);
  return binary((left: Left | undefined, right: Right | undefined) => {
    if (left === undefined) return right;
    return right === undefined ? left : resolve(left, right);
  });
}

/**
 * Changes each payload. A result of `undefined` removes the event.
 * @example proc<string | undefined>().from("arg").pipe(map((text) => text.length)).as("length");
 */
export function map<Payload, Result>(
  change: (payload: Payload) => Result | PayloadHint,
): Term<Payload | undefined, Result | undefined> & Events {
  refuseExtraArguments("map()", arguments, 1);
  requireFunction("map()", change);
  return unary((event: Payload | undefined) => (event === undefined ? undefined : change(event)));
}

/** Passes the events whose payload meets `test`. */
export function filter<Payload, Kept extends Payload>(
  test: (payload: Payload) => payload is Kept,
): Term<Payload | undefined, Kept | undefined> & Events;
export function filter<Payload>(
  test: (payload: Payload) => boolean,
): Term<Payload | undefined, Payload | undefined> & Events;
export function filter(test: (payload: unknown) => boolean) {
  refuseExtraArguments("filter()", arguments, 1);
  requireFunction("filter()", test);
  return unary((event: unknown) => (event !== undefined && test(event) ? event : undefined));
}

/** Takes `[event, open]`, and passes the event while `open` is true. */
export function gate<Payload>(): Term<readonly [Payload | undefined, boolean], Payload | undefined> {
  refuseExtraArguments("gate()", arguments, 0);
  return binary((event: unknown, open: boolean) => (open ? event : undefined));
}

/** Takes `[value, event]`, and fires the value whenever the event occurs. */
export function sample<Value>(): Term<readonly [Value, unknown], Value | undefined> {
  refuseExtraArguments("sample()", arguments, 0);
  return binary((value: unknown, event: unknown) => (event === undefined ? undefined : value));
}

function counting(name: "take" | "drop", limit: number) {
  requireNumber(`${name}()`, limit, "a whole number, 0 or more");
  const pass = (seen: number, event: unknown) => (seen < limit === (name === "take") ? event : undefined);
  const tally = (seen: number, event: unknown) => (event !== undefined && seen < limit ? seen + 1 : seen);
  return stateful(name, { seen: numberField(0) }, ({ call }, event, { seen }) => [
    call(pass, seen, event),
    { seen: call(tally, seen, event) },
  ]);
}

/** Passes the first `limit` events, and no others. */
export function take<Payload>(limit: number): Term<Payload | undefined, Payload | undefined> & Events {
  refuseExtraArguments("take()", arguments, 1);
  return counting("take", limit);
}

/** Removes the first `limit` events, and passes the rest. */
export function drop<Payload>(limit: number): Term<Payload | undefined, Payload | undefined> & Events {
  refuseExtraArguments("drop()", arguments, 1);
  return counting("drop", limit);
}
