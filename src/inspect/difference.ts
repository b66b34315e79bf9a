import { refuseExtraArguments, requireIterable, requireNumber } from "../support/arguments.js";
import { refuseNearMisses } from "../support/options.js";
import { type AProgram, programOf } from "../dsl/program.js";
import type { Values } from "../support/values.js";
import { start, START_OPTIONS, type StartOptions } from "../runtime/machine.js";
import { compare, type Comparison } from "../support/equality.js";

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

type OutputDifference = Omit<Difference<unknown>, "tick" | "inputs">;

const outputNames = (expected: Values, actual: Values) =>
  new Set([...Object.keys(expected), ...Object.keys(actual)]);

function compareAt(output: string, expected: Values, actual: Values, tolerance: number): Comparison {
  if (!Object.hasOwn(expected, output) || !Object.hasOwn(actual, output)) return { isEqual: false };
  return compare(expected[output], actual[output], tolerance);
}

const differenceAt = (output: string, expected: Values, actual: Values): OutputDifference => ({
  output,
  ...(Object.hasOwn(expected, output) && { expected: expected[output] }),
  ...(Object.hasOwn(actual, output) && { actual: actual[output] }),
});

/** The first output on which two ticks differ, or seem to. */
export function differingOutput(
  expected: Values,
  actual: Values,
  tolerance: number,
): OutputDifference | undefined {
  for (const output of outputNames(expected, actual))
    if (!compareAt(output, expected, actual, tolerance).isEqual)
      return differenceAt(output, expected, actual);
  return undefined;
}

/**
 * Compares the outputs of two ticks for a proof, which must not rest on a guess. It gives a `difference` only if that
 * is certain. Otherwise it gives a `doubt`, the reason for the verdict "unknown", unless they are certainly equal.
 */
export function compareOutputs(
  expected: Values,
  actual: Values,
): { difference?: OutputDifference; doubt?: string } {
  let reason: string | undefined;
  for (const output of outputNames(expected, actual)) {
    const { isEqual, doubt } = compareAt(output, expected, actual, 0);
    if (doubt !== undefined)
      reason ??= `output '${output}' holds ${doubt}, which cannot be compared by value: give plain data`;
    else if (!isEqual) return { difference: differenceAt(output, expected, actual) };
  }
  return reason === undefined ? {} : { doubt: reason };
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
  refuseExtraArguments("firstDifference()", arguments, 4);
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
