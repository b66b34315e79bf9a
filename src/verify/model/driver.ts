// The option `driver`: which ticks a driver gives a program.
import { throwInvalidArgument, throwUsageError } from "../../support/arguments.js";
import { DescribedDriver } from "../../support/driver.js";
import { same } from "../../support/equality.js";
import { snapToRational } from "../../support/stopwatch.js";
import type { Values } from "../../support/values.js";
import type { Ref } from "../../dsl/resources.js";

/** The drivers whose ticks can be verified. */
export type DriverModel =
  { readonly name: "fixedStep"; readonly seconds: number } | { readonly name: "onDemand" };

export function parseDriver(where: string, driver: unknown): DriverModel | undefined {
  if (driver === undefined) return undefined;
  if (!(driver instanceof DescribedDriver))
    throwInvalidArgument(`${where}, for driver,`, "fixedStep(seconds) or onDemand()", driver);
  const { kind } = driver;
  if (kind.name === "fixedStep") return kind;
  if (kind.name === "onDemand") return { name: kind.name };
  return throwUsageError(
    `${where} cannot model the driver ${kind.name}(): pass fixedStep(seconds) or onDemand(), or leave driver out and list the values of dt`,
  );
}

/** The step of an `onDemand()` driver that gets no event: it is cut short at the next deadline, however late. */
export const UNTIL_DEADLINE = Number.MAX_VALUE;

/**
 * The time to a deadline without its rounding error, so that 0.3 - 0.1 is 0.2. That error grows with the timer's
 * reading, which is not known here, so readings of up to about a day are tried.
 */
export function roundedWait(seconds: number): number {
  if (seconds === Infinity || Number.isInteger(seconds)) return seconds;
  for (const reading of [seconds, 2 ** 8, 2 ** 16]) {
    const rounded = snapToRational(seconds, Math.max(seconds, reading));
    if (rounded) return rounded;
  }
  return seconds;
}

/** Whether a tick has no event, and the same other inputs as the tick before. The clock does not count. */
export const isQuiet = (refs: readonly Ref[], inputs: Values, before: Values) =>
  refs.every(({ name, kind, optional }) =>
    optional ? inputs[name] === undefined : kind === "clock" || same(inputs[name], before[name]),
  );

/** The inputs of a quiet tick that follows these. */
export const quietAfter = (refs: readonly Ref[], inputs: Values): Values =>
  Object.fromEntries(refs.map(({ name, optional }) => [name, optional ? undefined : inputs[name]]));
