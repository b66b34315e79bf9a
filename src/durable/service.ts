// Checks the options of `durable`, and binds them to the pure core.
import type { ProgramValue } from "../dsl/program.js";
import { accept } from "../runtime/interpreters/inputs.js";
import { reducerOf } from "../runtime/interpreters/portable.js";
import { timingsFor } from "../runtime/lowering/cells.js";
import { layoutOf } from "../runtime/lowering/layout.js";
import { requireFunction, throwInvalidArgument, throwUsageError } from "../support/arguments.js";
import { InputError } from "../support/errors.js";
import { describe, isObject, type Values } from "../support/values.js";
import { advance, isOutdated } from "./advance.js";
import type { Definition } from "./instance.js";
import type { NoInitial, NoOutput, NoSink, NoSuchInput, NotPlain, SentClock } from "./sentences.js";
import { StateFormat } from "./state.js";
import type { Service } from "./store.js";
import { fromText, toText } from "./text.js";
import type { DurableOptions } from "./types.js";

type Options = DurableOptions<Values, Values>;

export const isRecord = (value: unknown): value is Values =>
  isObject(value) && !(Symbol.iterator in value) && typeof value.then !== "function";

/** Checks some of a program's inputs by their schemas, and gives them as text. The text is also a copy. */
export function inputsText({ inputs }: ProgramValue, what: string, given: Values): string {
  const record = { ...given };
  for (const name of Object.keys(record)) {
    const ref = inputs.find((input) => input.name === name);
    if (!ref) {
      const message = `the program has no input '${name}'` as const satisfies NoSuchInput<string>;
      throw new InputError("invalid-input", name, message);
    }
    if (ref.kind === "clock") {
      const message = `'${name}' is the clock, which durable() supplies: leave it out` as const;
      throw new InputError("invalid-input", name, message satisfies SentClock<string>);
    }
    accept(inputs, ref, record, record[name]);
  }
  return toText(what, record);
}

/** Refuses a record unless it has exactly these names, with a line for each that is missing or extra. */
function requireNames(
  given: Values,
  names: readonly string[],
  missing: (name: string) => string,
  extra: (name: string) => string,
): void {
  const problems = [
    ...names.filter((name) => !Object.hasOwn(given, name)).map(missing),
    ...Object.keys(given)
      .filter((name) => !names.includes(name))
      .map(extra),
  ];
  if (problems.length > 0) throwUsageError(problems.join("\n"));
}

function sinksOf({ outputs }: ProgramValue, sinks: Options["sinks"]) {
  if (!isRecord(sinks)) throwInvalidArgument("durable()", "a record of sinks", sinks);
  const names = outputs.map(({ name }) => name);
  requireNames(
    sinks,
    names,
    (name): NoSink<string> => `output '${name}' has no sink: add a function, or null to go without`,
    (name): NoOutput<string> => `sink '${name}' has no output: remove it`,
  );
  const present = names.filter((name) => sinks[name] !== null);
  for (const name of present)
    if (typeof sinks[name] !== "function")
      throwInvalidArgument(`the sink for '${name}'`, "a function, or null to go without", sinks[name]);
  return new Map(present.map((name) => [name, sinks[name]!]));
}

function initialOf(program: ProgramValue, initial: unknown = {}): Values {
  if (!isRecord(initial)) throwInvalidArgument("durable(), for initial,", "a record of inputs", initial);
  requireNames(
    initial,
    program.inputs.filter((ref) => ref.kind === "input" && !ref.optional).map(({ name }) => name),
    (name): NoInitial<string> =>
      `input '${name}' is not an event, so it needs a first value: add it to the option initial`,
    (name): NotPlain<string> => `'${name}' is not a plain input of the program: remove it from initial`,
  );
  return fromText(inputsText(program, "the option initial", initial));
}

export function serviceOf(value: ProgramValue, options: Options): Service {
  const { name, retire, migrate, onError } = options;
  if (typeof name !== "string" || name === "") throwInvalidArgument("durable()", "a name", name);
  for (const option of ["retire", "migrate", "onError"] as const)
    if (options[option] !== undefined) requireFunction(`durable(), for ${option},`, options[option]);
  const sinks = sinksOf(value, options.sinks);
  const layout = layoutOf(value);
  const definition: Definition = {
    step: reducerOf(layout),
    timings: timingsFor(layout.cells),
    format: new StateFormat(layout.cells),
    clock: value.inputs.find((ref) => ref.kind === "clock")?.name,
    initial: initialOf(value, options.initial),
    delivered: [...sinks.keys()],
    retire,
    migrate,
  };
  const log = (key: string, ...errors: unknown[]) =>
    console.error("%s", `molholes: in ${describe(name)}, for the key ${describe(key)}:`, ...errors);

  return {
    name,
    layout: definition.format.layout,
    advance: (key, instance, request) => advance(definition, key, instance, request),
    isOutdated: (instance) => isOutdated(definition, instance),
    async deliver(key, id, { name: output, at, value: text }) {
      // An edit may have removed the sink since the output was stored.
      await sinks.get(output)?.(fromText(text).value, { key, id, at });
    },
    report(key, error) {
      if (!onError) return log(key, error);
      new Promise((resolve) => resolve(onError(error, { key }))).catch((thrown: unknown) =>
        log(key, error, "\nonError failed too:", thrown),
      );
    },
  };
}
