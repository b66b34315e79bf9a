// What the terms that read sensors have in common.
import { requireNumber } from "../arguments.js";
import { UsageError } from "../errors.js";
import { accessNode, chain } from "../node.js";
import { anyClock } from "../resources.js";
import { nodeOf, termOf } from "../term.js";
import type { Wire, Wires } from "../wiring.js";
import { type Field, flag, type Moment, stateful } from "./stateful.js";

export function requireOrder(
  where: string,
  [lower, low]: [string, number],
  [upper, high]: [string, number],
): void {
  requireNumber(`${where}, for ${lower},`, low, "a number");
  requireNumber(`${where}, for ${upper},`, high, "a number");
  if (low > high)
    throw new UsageError(
      "invalid-argument",
      `${where} has ${lower} ${low} above ${upper} ${high}: swap them`,
    );
}

/** Where a first-order lag with the time constant `seconds` is, after `dt` on its way from `value` to `x`. */
export function lag(seconds: number, value: number, dt: number, x: number): number {
  if (seconds === 0) return x;
  return dt > 0 ? value - Math.expm1(-dt / seconds) * (x - value) : value;
}

type Numbers<Key extends string> = Readonly<Record<Key, Wire<number>>>;

const sinceLast = (started: boolean, dt: number) => (started ? dt : 0);
const kept = (isSound: boolean, next: number, old: number) => (isSound && isFinite(next) ? next : old);
const either = (started: boolean, isSound: boolean) => started || isSound;

/**
 * A timed term whose state is always finite. A tick whose sample is not sound leaves the state as it was,
 * so the term starts at its first sound sample.
 */
export function sampled<Key extends string>(
  name: string,
  fields: Readonly<Record<Key, Field<number>>>,
  step: (
    wires: Wires,
    x: Wire<number>,
    state: Numbers<Key>,
    moment: Moment,
  ) => { result: Wire<number>; next: Numbers<Key>; isSound: Wire<boolean> },
): never {
  const all: Record<string, Field<unknown>> = { ...fields, started: flag(false) };
  const body = stateful(name, all, (wires, pair, state) => {
    const { call, split } = wires;
    const [x, clock] = split(pair) as [Wire<number>, Wire<number>];
    const [old, started] = [state as Numbers<Key>, state.started as Wire<boolean>];
    const { result, next, isSound } = step(wires, x, old, { dt: call(sinceLast, started, clock), started });
    const after: Record<string, Wire> = { started: call(either, started, isSound) };
    for (const key in fields) after[key] = call(kept, isSound, next[key], old[key]);
    return [result, after];
  });
  return termOf(chain([accessNode("get", anyClock(name)), nodeOf(name, body)]));
}
