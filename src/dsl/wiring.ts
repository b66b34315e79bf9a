import { TickError } from "../support/errors.js";
import { describe } from "../support/values.js";

/** A value, or the flattener's stand-in for one. */
export interface Wire<Value = unknown> {
  readonly "~wire": Value;
}

export type Callback = (...args: unknown[]) => unknown;

export type Call = <Args extends unknown[], Result>(
  f: (...args: Args) => Result,
  ...args: { [Index in keyof Args]: Wire<NoInfer<Args[Index]>> }
) => Wire<Result>;

/**
 * What the library's own functions are written in. Run on values, they are ordinary functions; run
 * on stand-ins, they tell the flattener where each value goes, so that their pairs cost nothing.
 */
export interface Wires {
  readonly pair: (left: Wire, right: Wire) => Wire;
  readonly split: (pair: Wire) => readonly [Wire, Wire];
  readonly call: Call;
  /** The record of a `proc`, fresh each tick, which will hold `size` names. */
  readonly scope: (size: number) => Wire;
  /** Adds a name to the record, and returns the record. */
  readonly bind: (scope: Wire, name: string, value: Wire) => Wire;
  readonly pick: (scope: Wire, name: string) => Wire;
  /** Calls a `proc` callback on the record. */
  readonly callOnScope: (f: Callback, scope: Wire) => Wire;
}

export type Wiring = (wires: Wires, x: Wire) => Wire;

export function throwNotAPair(value: unknown): never {
  throw new TickError("invalid-value", `a term expects a pair, but got ${describe(value)}: give it [a, b]`);
}

export function asPair(value: unknown): readonly [unknown, unknown] {
  return Array.isArray(value) ? (value as [unknown, unknown]) : throwNotAPair(value);
}

/** The record gains later names, so a callback that returns it gets a copy of it as it stands. */
export function callOnScope(f: Callback, scope: object): unknown {
  const result = f(scope);
  return result === scope ? { ...scope } : result;
}

const onValues = {
  pair: (left: unknown, right: unknown) => [left, right],
  split: asPair,
  call: (f: Callback, ...args: unknown[]) => f(...args),
  scope: () => ({}),
  bind: (scope: Record<string, unknown>, name: string, value: unknown) => {
    scope[name] = value;
    return scope;
  },
  pick: (scope: Record<string, unknown>, name: string) => scope[name],
  callOnScope,
} as unknown as Wires;

export const asFunction =
  (wiring: Wiring) =>
  (x: unknown): unknown =>
    wiring(onValues, x as Wire);
