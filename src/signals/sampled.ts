// What controllers and filters share. They read sensors, so they must survive a sample that is not finite.
import { throwUsageError, requireNumber } from "../support/arguments.js";
import { accessNode, chain } from "../dsl/node.js";
import { anyClock } from "../dsl/resources.js";
import { nodeOf, termOf } from "../dsl/term.js";
import type { Wire, Wires } from "../dsl/wiring.js";
import { booleanField, type StateField } from "./fields.js";
import { stateful } from "./stateful.js";

export function requireOrder(
  where: string,
  [lower, low]: [string, number],
  [upper, high]: [string, number],
): void {
  requireNumber(`${where}, for ${lower},`, low, "a number");
  requireNumber(`${where}, for ${upper},`, high, "a number");
  if (low > high) throwUsageError(`${where} has ${lower} ${low} above ${upper} ${high}: swap them`);
}

type SampledState<Name extends string> = Readonly<Record<Name, Wire<number>> & { started: Wire<boolean> }>;

/**
 * Like `timed`, but the step sets `started` itself, because the term starts only at its first finite sample.
 * Until then the step must ignore `dt`.
 */
export function sampled<Name extends string>(
  name: string,
  fields: Readonly<Record<Name, StateField<number>>>,
  step: (
    wires: Wires,
    x: Wire<number>,
    state: SampledState<Name>,
    dt: Wire<number>,
  ) => [Wire<number>, SampledState<Name>],
): never {
  const all: Record<string, StateField<unknown>> = { ...fields, started: booleanField(false) };
  const body = stateful(name, all, (wires, pair, state) => {
    const [x, dt] = wires.split(pair) as [Wire<number>, Wire<number>];
    return step(wires, x, state as SampledState<Name>, dt);
  });
  return termOf(chain([accessNode("get", anyClock(name)), nodeOf(name, body)]));
}
