// What the terms that read sensors have in common.
import { throwUsageError, requireNumber } from "../support/arguments.js";
import { accessNode, chain } from "../dsl/node.js";
import { anyClock } from "../dsl/resources.js";
import { nodeOf, termOf } from "../dsl/term.js";
import type { Wire, Wires } from "../dsl/wiring.js";
import { type Field, flag, stateful } from "./stateful.js";

export function requireOrder(
  where: string,
  [lower, low]: [string, number],
  [upper, high]: [string, number],
): void {
  requireNumber(`${where}, for ${lower},`, low, "a number");
  requireNumber(`${where}, for ${upper},`, high, "a number");
  if (low > high) throwUsageError(`${where} has ${lower} ${low} above ${upper} ${high}: swap them`);
}

/** Where a first-order lag with the time constant `seconds` is, after `dt` on its way from `value` to `x`. */
export function lag(seconds: number, value: number, dt: number, x: number): number {
  if (seconds === 0) return x;
  return dt > 0 ? value - Math.expm1(-dt / seconds) * (x - value) : value;
}

type State<Key extends string> = Readonly<Record<Key, Wire<number>> & { started: Wire<boolean> }>;

/**
 * Like `timed`, but the term itself says when it has `started`, since its first sample may not be finite.
 * Until then it must ignore `dt`.
 */
export function sampled<Key extends string>(
  name: string,
  fields: Readonly<Record<Key, Field<number>>>,
  step: (wires: Wires, x: Wire<number>, state: State<Key>, dt: Wire<number>) => [Wire<number>, State<Key>],
): never {
  const all: Record<string, Field<unknown>> = { ...fields, started: flag(false) };
  const body = stateful(name, all, (wires, pair, state) => {
    const [x, dt] = wires.split(pair) as [Wire<number>, Wire<number>];
    return step(wires, x, state as State<Key>, dt);
  });
  return termOf(chain([accessNode("get", anyClock(name)), nodeOf(name, body)]));
}
