// The checks of a tick's inputs, which all engines share.
import { InputError } from "../../support/errors.js";
import { throwInvalidArgument } from "../../support/arguments.js";
import { describe, isObject, type Values } from "../../support/values.js";
import type { Ref } from "../../dsl/resources.js";
import type { Schema } from "../../typelevel/values.js";

/** What `step` was given, as a record. A program with no inputs may be given nothing. */
export const asRecord = (given: unknown = {}): Values =>
  isObject(given) ? given : throwInvalidArgument("step()", "a record of inputs", given);

/** Every object has a `constructor` and a `toString`, so those count only as own properties. */
const isInherited = (name: string) => name in Object.prototype;

export const has = (record: Values, name: string) =>
  isInherited(name) ? Object.hasOwn(record, name) : name in record;

function throwMissingInputs(inputs: readonly Ref[], record: Values): never {
  const names = inputs.filter((ref) => !ref.optional && !has(record, ref.name)).map((ref) => ref.name);
  const list = names.join("', '");
  const subject = names.length > 1 ? `inputs '${list}' are` : `input '${list}' is`;
  throw new InputError("missing-input", names[0]!, `${subject} missing: pass every input on every tick`);
}

function validate(name: string, schema: Schema, value: unknown): unknown {
  const result = schema["~standard"].validate(value);
  if ("then" in result) {
    // zod answers a throw by running the schema again as an asynchronous one, so the two look alike.
    const error = new InputError(
      "invalid-input",
      name,
      `input '${name}' has an asynchronous schema, or one that threw`,
    );
    result.then(undefined, (cause) => (error.cause = cause));
    throw error;
  }
  if (!result.issues) return result.value;
  const issues = result.issues.map(({ message, path }) =>
    path?.length
      ? `${path.map((step) => String(isObject(step) ? step.key : step)).join(".")}: ${message}`
      : message,
  );
  const message = `input '${name}' is invalid: ${issues.join("; ")}`;
  throw new InputError("invalid-input", name, message, { cause: result.issues });
}

/** Checks the value that `record` gave for one of `inputs`, and gives what the program will read. */
export function accept(inputs: readonly Ref[], ref: Ref, record: Values, given: unknown): unknown {
  const { name } = ref;
  if (!has(record, name)) return ref.optional ? undefined : throwMissingInputs(inputs, record);
  if (ref.kind === "clock" && !(typeof given === "number" && given >= 0 && given < Infinity)) {
    const message = `clock '${name}' is ${describe(given)}: pass a finite number of seconds, 0 or more`;
    throw new InputError("invalid-input", name, message);
  }
  return ref.schema && !(ref.optional && given === undefined) ? validate(name, ref.schema, given) : given;
}

/** Whether any value but `undefined` passes `accept` as it is, so that an engine may skip the call. */
export const isPlain = (ref: Ref) => ref.kind === "input" && !ref.schema && !isInherited(ref.name);

/** The record of all inputs, checked in order. */
export function acceptAll(inputs: readonly Ref[], given: unknown): Values {
  const record = asRecord(given);
  return Object.fromEntries(inputs.map((ref) => [ref.name, accept(inputs, ref, record, record[ref.name])]));
}
