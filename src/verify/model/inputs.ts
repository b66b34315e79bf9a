// The option `inputs`: its types, and its parsed form.
import type { Ref } from "../../dsl/resources.js";
import { type Domain, DomainValue, type NumberRange } from "../../logic/domain.js";
import { throwInvalidArgument, throwUsageError } from "../../support/arguments.js";
import { isObject } from "../../support/values.js";
import type { DriverModel } from "./driver.js";
import { isPlainRecord, objectsIn } from "./listed-objects.js";

/** A value, in which a domain may stand for the whole or for any part. */
export type ValueOrDomain<Value> =
  | Value
  | Domain<ValueOrDomain<Value>>
  | (Value extends (...args: never) => unknown
      ? never
      : Value extends object
        ? { readonly [Key in keyof Value]: ValueOrDomain<Value[Key]> }
        : never);

/** The values that one input can take: a domain, or a list that may hold domains. */
export type InputEntry<Value> = Domain<ValueOrDomain<Value>> | readonly ValueOrDomain<Value>[];

export type InputDomains<Inputs> = { readonly [Name in keyof Inputs]-?: InputEntry<Inputs[Name]> };

/** A set of values. Any part with no domain in it is one `constant`, which keeps its identity. */
export type ValueSet =
  | NumberRange
  | { readonly kind: "constant"; readonly value: unknown }
  | { readonly kind: "union"; readonly members: readonly ValueSet[] }
  | { readonly kind: "array"; readonly items: readonly ValueSet[] }
  | { readonly kind: "record"; readonly fields: readonly (readonly [name: string, values: ValueSet])[] };

/** An input, and the values that it can take on any tick. */
export interface InputSet<Other = never> {
  readonly ref: Ref;
  readonly values: ValueSet | Other;
}

/**
 * Parses an entry that is neither a list nor a domain, or is missing. If it returns `undefined`, the entry is
 * refused.
 */
export type OtherEntry<Other> = (
  ref: Ref,
  entry: unknown,
  driver: DriverModel | undefined,
) => Other | undefined;

const MAX_NESTING = 100;

/** A domain from another copy of the package counts too, so that it is refused and not taken for a constant. */
const isDomain = (object: object) => "~molholes" in object && "members" in object;

function parseValue(where: string, value: unknown, depth: number): ValueSet {
  if (!isObject(value) || ![...objectsIn(value)].some(isDomain)) return { kind: "constant", value };
  if (depth > MAX_NESTING)
    throwUsageError(`${where} got a domain in a value that is cyclic, or nests too deep`);
  const parsePart = (part: unknown) => parseValue(where, part, depth + 1);
  if (value instanceof DomainValue) {
    const { members } = value;
    return members.kind === "oneOf" ? { kind: "union", members: members.values.map(parsePart) } : members;
  }
  if (Array.isArray(value)) return { kind: "array", items: Array.from(value, parsePart) };
  if (!isPlainRecord(value))
    throwInvalidArgument(where, "domains only inside plain records and arrays", value);
  return { kind: "record", fields: Object.entries(value).map(([name, part]) => [name, parsePart(part)]) };
}

/** No step is negative, so a clock's range with no lower bound starts at 0. */
function asSteps(where: string, values: ValueSet): ValueSet {
  if (values.kind === "union")
    return { ...values, members: values.members.map((each) => asSteps(where, each)) };
  if (values.kind !== "number" && values.kind !== "integer") return values;
  const min = values.min === -Infinity ? 0 : values.min;
  if (min < 0 || values.max < 0) throwInvalidArgument(where, "seconds, 0 or more", Math.min(min, values.max));
  return { ...values, min };
}

function parseEntry(where: string, ref: Ref, entry: unknown): ValueSet | undefined {
  let values: ValueSet;
  if (entry instanceof DomainValue) values = parseValue(where, entry, 0);
  else if (!Array.isArray(entry) || entry.length === 0) return undefined;
  else values = { kind: "union", members: Array.from(entry, (value) => parseValue(where, value, 0)) };
  return ref.kind === "clock" ? asSteps(where, values) : values;
}

/** The values of each of `refs`. Under `fixedStep`, the clock has the driver's step as its only value. */
export function parseInputs<Other>(
  where: string,
  refs: readonly Ref[],
  given: unknown,
  driver: DriverModel | undefined,
  parseOther?: OtherEntry<Other>,
): InputSet<Other>[] {
  if (!isObject(given))
    throwInvalidArgument(`${where}, for inputs,`, "a record with the values of each input", given);
  for (const name of Object.keys(given))
    if (!refs.some((ref) => ref.name === name))
      throwUsageError(`${where} got values for '${name}', which is not an input`);

  return refs.map((ref) => {
    const { name, kind, optional } = ref;
    const entry = Object.hasOwn(given, name) ? given[name] : undefined;
    if (kind === "clock" && driver?.name === "fixedStep") {
      if (entry !== undefined)
        throwUsageError(
          `${where} got values for the clock '${name}', which fixedStep() supplies: remove them`,
        );
      return { ref, values: { kind: "constant", value: driver.seconds } };
    }
    const whereInput = `${where}, for input '${name}',`;
    const values = parseEntry(whereInput, ref, entry) ?? parseOther?.(ref, entry, driver);
    if (values !== undefined) return { ref, values };
    if (entry !== undefined && !Array.isArray(entry))
      throwInvalidArgument(whereInput, "a list of values", entry);
    const hint = optional ? ", with undefined for no event" : "";
    return throwUsageError(`${where} has no values for input '${name}': list those that it can take${hint}`);
  });
}

export const includesUndefined = (values: ValueSet): boolean =>
  values.kind === "union"
    ? values.members.some(includesUndefined)
    : values.kind === "constant" && values.value === undefined;

/** Whether it is an event that happens on every tick. */
export const isNeverAbsent = ({ ref, values }: InputSet) =>
  ref.optional === true && !includesUndefined(values);
