import { requireIterable, requireNumber } from "../support/arguments.js";
import { refuseNearMisses } from "../support/options.js";
import { type AProgram, programOf } from "../dsl/program.js";
import type { Values } from "../support/values.js";
import { start, START_OPTIONS, type StartOptions } from "../runtime/machine.js";
import { same } from "../support/equality.js";

/** Where two runs first disagree. An output that one side lacks has no `expected`, or no `actual`. */
export interface Difference<Inputs> {
  /** Counted from 0. */
  readonly tick: number;
  readonly inputs: Inputs;
  readonly output: string;
  readonly expected?: unknown;
  readonly actual?: unknown;
}

/** The options of `firstDifference` and `replay`. */
export interface CompareOptions extends StartOptions {
  /** Numbers that differ by no more than this count as equal, at any depth. By default 0. */
  readonly tolerance?: number | undefined;
}

export function toleranceIn(where: string, options: CompareOptions): number {
  refuseNearMisses(where, options, [...START_OPTIONS, "tolerance"]);
  const { tolerance = 0 } = options;
  requireNumber("the option tolerance", tolerance, "a number, 0 or more");
  return tolerance;
}

export function differingOutput(wanted: Values, got: Values, tolerance: number) {
  for (const output of new Set([...Object.keys(wanted), ...Object.keys(got)])) {
    const [isWanted, isGot] = [Object.hasOwn(wanted, output), Object.hasOwn(got, output)];
    if (!isWanted || !isGot || !same(wanted[output], got[output], tolerance))
      return { output, ...(isWanted && { expected: wanted[output] }), ...(isGot && { actual: got[output] }) };
  }
  return undefined;
}

/**
 * Runs two programs on the same inputs, and gives the first output on which they differ, if any.
 * @example expect(firstDifference(original, refactored, readings)).toBeUndefined();
 */
export function firstDifference<Inputs>(
  original: AProgram<Inputs, unknown>,
  changed: AProgram<Inputs, unknown>,
  inputs: Iterable<NoInfer<Inputs>>,
  options: CompareOptions = {},
): Difference<Inputs> | undefined {
  for (const program of [original, changed]) programOf("firstDifference()", program);
  requireIterable("firstDifference()", inputs);
  const tolerance = toleranceIn("firstDifference()", options);
  const [left, right] = [start(original, options), start(changed, options)];
  let tick = 0;
  for (const record of inputs) {
    const found = differingOutput(left.step(record) as Values, right.step(record) as Values, tolerance);
    if (found) return { tick, inputs: record, ...found };
    tick++;
  }
  return undefined;
}
