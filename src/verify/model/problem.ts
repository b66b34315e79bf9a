// The arguments that `verify`, `equivalent`, `falsify` and `prove` share.
import type { Formula } from "../../logic/formula.js";
import { type Syntax, syntaxOf } from "../../logic/syntax.js";
import { requireNumber, throwUsageError } from "../../support/arguments.js";
import type { Driver } from "../../support/driver.js";
import { requireOptions } from "../../support/options.js";
import type { Values } from "../../support/values.js";
import { type DriverModel, parseDriver } from "./driver.js";
import { type InputSet, type OtherEntry, parseInputs } from "./inputs.js";
import type { Probes, System } from "./system.js";

/** The inputs and outputs of an argument that is not a program, so that its predicates add no more errors. */
export type NoFields = Record<string, never>;

/** The options that `verify`, `equivalent`, `falsify` and `prove` share, apart from `inputs` and `driver`. */
export type RunOptions<Tick> = {
  /** Only the runs that satisfy this formula count. */
  readonly assume?: Formula<Tick> | undefined;
  /** After this many seconds, the verdict is `"unknown"`. */
  readonly timeLimit?: number | undefined;
};

/**
 * The options `inputs` and `driver`. `Given` is inferred as the keys of the options, and if `driver` is among them,
 * the entry for the clock may be left out. A union of two records would do the same, with much longer errors.
 */
export type DrivenInputs<Entries, Clock extends string, Given> = {
  /** On each tick, each input takes any of its values. An event that can be absent lists `undefined`. */
  readonly inputs: Entries | (Given extends "driver" ? WithOptionalClock<Entries, Clock> : never);
  /** `fixedStep(seconds)` or `onDemand()`: the ticks are those that this driver gives. */
  readonly driver?: Driver | undefined;
};

type WithOptionalClock<Entries, Clock extends string> = Omit<Entries, Clock> &
  Partial<Pick<Entries, Clock & keyof Entries>>;

/** Lets the compiler infer which options were given. */
export type OptionKeys<Given extends string> = { readonly [Name in Given]?: unknown };

/** A claim about the runs of a system. `Other` is what a caller's `parseOther` makes of an entry of `inputs`. */
export interface Problem<Other = never> {
  /** The function that was called, for messages. */
  readonly where: string;
  readonly system: System;
  readonly claim: Syntax;
  readonly assumption: Syntax | undefined;
  readonly driver: DriverModel | undefined;
  /** In the order of `system.inputs`. */
  readonly inputs: readonly InputSet<Other>[];
  readonly timeLimit: number | undefined;
}

interface Caller<Other> {
  readonly where: string;
  /** The options that it takes beside the shared ones. */
  readonly ownOptions: readonly string[];
  readonly systemWith: (probes: Probes) => System;
  readonly parseOther?: OtherEntry<Other>;
}

export function requireClockFor(where: string, system: System, formula: Syntax): void {
  if (formula.needsClock && system.clock === undefined)
    throwUsageError(
      `${where} got a window in seconds, but the program has no clock: add dt: clock() to its resources`,
    );
}

/** Validates a formula and the shared options. */
export function parseProblem<Other = never>(
  { where, ownOptions, systemWith, parseOther }: Caller<Other>,
  formula: unknown,
  options: unknown,
): Problem<Other> {
  const claim = syntaxOf(where, formula);
  requireOptions(where, options, ["inputs", "assume", ...ownOptions, "driver", "timeLimit"]);
  const given = options as Values;
  const assumption = given.assume === undefined ? undefined : syntaxOf(`${where}, for assume,`, given.assume);
  const driver = parseDriver(where, given.driver);
  const timeLimit = given.timeLimit as number | undefined;
  if (timeLimit !== undefined) requireNumber(`${where}, for timeLimit,`, timeLimit, "a number, 0 or more");

  const system = systemWith({ names: claim.usesNames || assumption?.usesNames === true });
  if (!claim.hasFuture && !claim.hasPast)
    throwUsageError(
      `${where} got a formula with no temporal operator, which speaks of the first tick alone: wrap it in always()`,
    );
  requireClockFor(where, system, claim);
  if (assumption) requireClockFor(where, system, assumption);
  for (const { name } of system.inputs)
    if (system.outputs.includes(name))
      throwUsageError(
        `${where} sees a tick as one record, but '${name}' is both an input and an output: rename one`,
      );

  const inputs = parseInputs(where, system.inputs, given.inputs, driver, parseOther);
  return { where, system, claim, assumption, driver, inputs, timeLimit };
}
