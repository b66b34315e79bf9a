// The sources and sinks of a connection, matchByName with the program's inputs and outputs.
import { throwInvalidArgument, throwUsageError, requireFunction } from "../support/arguments.js";
import { isObject } from "../support/values.js";
import type { ProgramValue } from "../dsl/program.js";
import type { Values } from "../support/values.js";
import { type Source, SourceValue } from "./sources.js";

/** The name of the clock, if the program's type still has it. */
export type ClockName<Clock> = string extends Clock ? never : Clock;

/** A source for each input. The driver supplies the clock, unless it is given a source too. */
export type Sources<Inputs, Clock> = {
  readonly [Name in keyof Inputs as Name extends ClockName<Clock> ? never : Name]-?: Source<Inputs[Name]>;
} & { readonly [Name in keyof Inputs & ClockName<Clock>]?: Source<number> };

/** A function for each output. */
export type Sinks<Outputs> = { readonly [Name in keyof Outputs]: (value: Outputs[Name]) => unknown };

/** The entries of `given` in the order of `names`. It throws if one is missing or unknown. */
function matchByName(
  what: string,
  side: string,
  given: unknown,
  names: readonly string[],
  optional?: string,
): [string, unknown][] {
  if (!isObject(given)) throwInvalidArgument("connect()", `a record of ${what}s`, given);
  const known = new Set(names);
  const problems = [
    ...names
      .filter((name) => name !== optional && !Object.hasOwn(given, name))
      .map((name) => `${side} '${name}' has no ${what}: add one`),
    ...Object.keys(given)
      .filter((name) => !known.has(name))
      .map((name) => `${what} '${name}' has no ${side}: remove it`),
  ];
  if (problems.length > 0) throwUsageError(problems.join("\n"));
  return names.filter((name) => Object.hasOwn(given, name)).map((name) => [name, given[name]]);
}

export function endpointsOf({ inputs, outputs }: ProgramValue, options: Values) {
  const clock = inputs.find((ref) => ref.kind === "clock")?.name;
  const sources = matchByName(
    "source",
    "input",
    options.sources,
    inputs.map(({ name }) => name),
    clock,
  );
  const sinks = matchByName(
    "sink",
    "output",
    options.sinks,
    outputs.map(({ name }) => name),
  );
  for (const [name, source] of sources)
    if (!(source instanceof SourceValue))
      throwInvalidArgument(`the source for '${name}'`, "poll(), latest(), queue() or batch()", source);
  for (const [name, sink] of sinks) requireFunction(`the sink for '${name}'`, sink);
  return {
    clock,
    sources: sources as [string, SourceValue][],
    sinks: sinks as [string, (value: unknown) => unknown][],
  };
}
