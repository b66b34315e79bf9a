import { TickError } from "../support/errors.js";
import { describe } from "../support/values.js";

/** A value, which is symbolic when the flattener supplies it. */
export interface Wire<Value = unknown> {
  readonly "~wire": Value;
}

export type Callback = (...args: unknown[]) => unknown;

export type Call = <Args extends unknown[], Result>(
  f: (...args: Args) => Result,
  ...args: { [Index in keyof Args]: Wire<NoInfer<Args[Index]>> }
) => Wire<Result>;

/**
 * The operations in which the library writes its own functions. Given real values, such a function runs
 * as usual. Given symbolic ones, it shows the flattener where each value goes, so its pairs cost nothing.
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
  /** Calls the callback of a `.fold` on its previous value and the record. */
  readonly foldOnScope: (f: Callback, previous: Wire, scope: Wire) => Wire;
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

export function foldOnScope(f: Callback, previous: unknown, scope: object): unknown {
  const result = f(previous, scope);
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
  foldOnScope,
} as unknown as Wires;

export const asFunction =
  (wiring: Wiring) =>
  (x: unknown): unknown =>
    wiring(onValues, x as Wire);
