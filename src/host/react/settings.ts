// Checks what a component passes to `useMachine` and to `send`.
import type { ProgramValue } from "../../dsl/program.js";
import type { Ref } from "../../dsl/resources.js";
import { acceptAll, has } from "../../runtime/interpreters/inputs.js";
import { requireFunction, throwInvalidArgument, throwUsageError } from "../../support/arguments.js";
import { requireOptions } from "../../support/options.js";
import { isObject, type Values } from "../../support/values.js";
import { onDemand } from "../drivers.js";
import { driverOf, type DriverValue } from "../scheduler.js";
import type {
  ClockGiven,
  EventInInputs,
  InputWithoutValue,
  NoSuchInput,
  PlainInputSent,
  SinkWithoutOutput,
} from "./sentences.js";

export type Sink = (value: unknown) => unknown;

/** The options that may change from one render to the next, checked and copied. */
export interface Settings {
  readonly inputs: Values;
  /** In the order of the program's outputs. */
  readonly sinks: readonly (readonly [output: string, sink: Sink])[];
  readonly driver: DriverValue;
}

function requireRecord(where: string, wanted: string, value: unknown): asserts value is Values {
  if (!isObject(value) || Array.isArray(value)) throwInvalidArgument(where, wanted, value);
}

/** Throws unless each name in `record` is an input of the kind that is wanted. */
function requireInputNames({ inputs }: ProgramValue, record: Values, wantsEvents: boolean): void {
  for (const name of Object.keys(record)) {
    const input = inputs.find((ref) => ref.name === name);
    if (!input)
      throwUsageError<NoSuchInput<string>>(
        `the program has no input '${name}': remove it, or correct the name`,
      );
    if (input.kind === "clock")
      throwUsageError<ClockGiven<string>>(`clock '${name}' comes from the driver: remove it`);
    if (input.optional && !wantsEvents)
      throwUsageError<EventInInputs<string>>(`input '${name}' is an event: pass it to send(), not in inputs`);
    if (!input.optional && wantsEvents)
      throwUsageError<PlainInputSent<string>>(
        `input '${name}' is not an event: pass it in the option inputs, or declare it with eventInput()`,
      );
  }
}

const pick = (refs: readonly Ref[], record: Values) =>
  Object.fromEntries(refs.map(({ name }) => [name, record[name]]));

function plainInputsOf(program: ProgramValue, given: unknown): Values {
  requireRecord("useMachine(), for inputs,", "a record of values", given);
  const plain = program.inputs.filter((ref) => ref.kind === "input" && !ref.optional);
  for (const { name } of plain)
    if (!has(given, name))
      throwUsageError<InputWithoutValue<string>>(`input '${name}' has no value: add it to the option inputs`);
  requireInputNames(program, given, false);
  return pick(plain, given);
}

function sinksOf({ outputs }: ProgramValue, given: unknown): Settings["sinks"] {
  requireRecord("useMachine(), for sinks,", "a record of functions", given);
  for (const [name, sink] of Object.entries(given)) {
    if (!outputs.some((ref) => ref.name === name))
      throwUsageError<SinkWithoutOutput<string>>(`sink '${name}' has no output: remove it`);
    if (sink !== undefined) requireFunction(`the sink for '${name}'`, sink);
  }
  return outputs.flatMap(({ name }) =>
    has(given, name) && given[name] ? [[name, given[name] as Sink]] : [],
  );
}

export function settingsOf(program: ProgramValue, options: Values): Settings {
  requireOptions("useMachine()", options, ["inputs", "sinks", "driver", "snapshot"]);
  const { inputs = {}, sinks = {}, driver = onDemand() } = options;
  return {
    inputs: plainInputsOf(program, inputs),
    sinks: sinksOf(program, sinks),
    driver: driverOf("useMachine()", driver),
  };
}

/** A copy of the events. Their schemas are checked now, so that a bad one throws in the caller and stops nothing. */
export function eventsOf(program: ProgramValue, given: unknown): Values {
  requireRecord("send()", "a record of events, such as { press: true }", given);
  requireInputNames(program, given, true);
  const sent = program.inputs.filter((ref) => ref.optional && has(given, ref.name));
  const events = pick(sent, given);
  acceptAll(sent, events);
  return events;
}
