// The values that a schema lets through. Its JSON Schema is only a claim: JSON has no NaN and no undefined, and says
// nothing of transforms. So the claim is tested against `validate`, and against what the schema's library exposes.
import { same } from "../../support/equality.js";
import { isObject, type Values } from "../../support/values.js";
import type { Schema } from "../../typelevel/values.js";
import { formatValue } from "../../verify/report/format.js";
import { ABSENT } from "../javascript/heap.js";
import { unionOf, UnreadableSchema, valuesOf } from "./json-schema.js";
import {
  adjacentDouble,
  type InputValues,
  isInRange,
  isRange,
  pickedValue,
  type InputRange,
} from "./value-set.js";

type Converter = Record<"input" | "output", (options: { target: string }) => unknown>;

const converterOf = (schema: Schema) => (schema["~standard"] as { jsonSchema?: Converter }).jsonSchema;

export const offersJsonSchema = (schema: Schema | undefined) =>
  typeof (schema && converterOf(schema))?.input === "function";

/** The libraries whose `validate` is too large to interpret, and whose JSON Schema is relied on instead. */
export const isFromKnownLibrary = (schema: Schema) =>
  ["zod", "valibot", "arktype"].includes((schema["~standard"] as { vendor?: string }).vendor ?? "");

/** The definitions of a zod or valibot schema, and of every schema and check inside it. */
function definitionsIn(schema: Schema): Values[] {
  const definitionOf = (part: Values) => (isObject(part._zod) ? (part._zod.def as Values) : part);
  const parts = new Set<Values>([definitionOf(schema as unknown as Values)]);
  for (const part of parts)
    for (const [key, value] of Object.entries(part))
      if (isObject(value) && key !== "~standard") parts.add(definitionOf(value));
  return [...parts];
}

const changesValues = ({ type, kind, check, coerce, fn, fallback }: Values) =>
  ["pipe", "transform", "catch", "default", "prefault", "lazy"].includes(type as string) ||
  kind === "transformation" ||
  check === "overwrite" ||
  (check === "custom" && !fn) ||
  type === "raw_check" ||
  coerce === true ||
  (kind === "schema" && fallback !== undefined);

/** The checks of zod and valibot that a JSON Schema states in full. */
const PLAIN_CHECKS =
  /^(greater_than|less_than|number_format|(min|max|gt|lt)_value|integer|finite|safe_integer)$/;

/** Whether the schema may reject some of the values that its JSON Schema describes. */
export function hasFurtherChecks(schema: Schema): boolean {
  const checks = definitionsIn(schema).map(({ kind, type, check }) => (kind === "validation" ? type : check));
  const isArkType = "json" in schema && /predicate|divisor|pattern|Length/.test(JSON.stringify(schema.json));
  return isArkType || checks.some((check) => typeof check === "string" && !PLAIN_CHECKS.test(check));
}

export function contains(values: InputValues, value: unknown): boolean {
  switch (values.kind) {
    case "constant":
      return Object.is(values.value, value);
    case "string":
      return typeof value === "string";
    case "union":
      return values.members.some((member) => contains(member, value));
    case "array":
      return (
        Array.isArray(value) &&
        value.length === values.items.length &&
        values.items.every((item, index) => contains(item, value[index]))
      );
    case "record":
      return (
        isObject(value) &&
        values.fields.every(([name, field]) => contains(field, name in value ? value[name] : ABSENT))
      );
    default:
      return typeof value === "number" && (isInRange(values, value) || isHugeInteger(values, value));
  }
}

const isHugeInteger = ({ kind, min, max }: InputRange, value: number) =>
  kind === "integer" && Number.isInteger(value) && value >= min && value <= max;

/** Whether every value of `inner` is one of `outer`. It may say no where the answer is yes. */
export function isSubset(inner: InputValues, outer: InputValues): boolean {
  if (inner.kind === "constant") return contains(outer, inner.value);
  if (inner.kind === "union") return inner.members.every((member) => isSubset(member, outer));
  if (outer.kind === "union") return outer.members.some((member) => isSubset(inner, member));
  if (isRange(inner) && isRange(outer)) {
    const fits = (end: number, outerEnd: number) =>
      Number.isFinite(end) ? isInRange(outer, end) : end === outerEnd;
    return (
      (outer.kind === "number" || inner.kind === "integer") &&
      fits(inner.min, outer.min) &&
      fits(inner.max, outer.max)
    );
  }
  if (inner.kind === "array" && outer.kind === "array")
    return (
      inner.items.length === outer.items.length &&
      inner.items.every((item, index) => isSubset(item, outer.items[index]!))
    );
  if (inner.kind !== "record" || outer.kind !== "record") return false;
  const [given, known] = [new Map(inner.fields), new Map(outer.fields)];
  const missing: InputValues = { kind: "constant", value: ABSENT };
  return (
    inner.fields.every(([name]) => known.has(name)) &&
    outer.fields.every(([name, field]) => isSubset(given.get(name) ?? missing, field))
  );
}

/** The values that a JSON Schema cannot mention. They join the set if the schema lets them through. */
const BEYOND_JSON = [undefined, NaN, Infinity, -Infinity];

const PROBES = [null, false, true, "", "1", " Text ", 0, 1, -1, 0.5, 1e300, -1e300, [], {}];

function probesFor(values: InputValues): unknown[] {
  if (values.kind === "union") return values.members.flatMap(probesFor);
  const example = pickedValue(values, new Map());
  if (Array.isArray(example)) return [example, example.slice(1), [...(example as unknown[]), example.at(-1)]];
  if (!isRange(values)) return [example];
  const ends = [values.min, values.max].filter(Number.isFinite);
  return ends.flatMap((end) => [end, end - 1, end + 1, adjacentDouble(end, 1), adjacentDouble(end, -1)]);
}

type Validate = (value: unknown) => { readonly value: unknown } | undefined;

/** Tries values at one place in an input. `place` puts one into a whole value that is otherwise valid. */
function tested(values: InputValues, place: (part: unknown) => unknown, validate: Validate): InputValues {
  const extras: InputValues[] = [];
  for (const probe of [...BEYOND_JSON, ...PROBES, ...probesFor(values)]) {
    const result = probe === ABSENT ? undefined : validate(place(probe));
    if (!result) continue;
    const text = formatValue(place(probe), 60);
    if (!same(result.value, place(probe)))
      throw new UnreadableSchema(`changes ${text} to ${formatValue(result.value, 60)}`);
    if (contains(values, probe)) continue;
    if (!BEYOND_JSON.includes(probe as number))
      throw new UnreadableSchema(`lets ${text} through, which its JSON Schema does not`);
    extras.push({ kind: "constant", value: probe });
  }
  return unionOf([withTestedParts(values, place, validate), ...extras]);
}

function withTestedParts(
  values: InputValues,
  place: (part: unknown) => unknown,
  validate: Validate,
): InputValues {
  if (values.kind === "union")
    return { ...values, members: values.members.map((member) => withTestedParts(member, place, validate)) };
  if (values.kind !== "array" && values.kind !== "record") return values;
  const example = () => pickedValue(values, new Map()) as object;
  if (!validate(place(example())))
    throw new UnreadableSchema(`rejects ${formatValue(place(example()), 60)}, so its parts cannot be tested`);
  const at = (key: string | number) => (part: unknown) => place(Object.assign(example(), { [key]: part }));
  if (values.kind === "array")
    return { ...values, items: values.items.map((item, index) => tested(item, at(index), validate)) };
  for (const [name, field] of values.fields) {
    const { [name]: _, ...rest } = example() as Values;
    const result = validate(place(rest));
    if (result && !(contains(field, ABSENT) && same(result.value, place(rest))))
      throw new UnreadableSchema(
        `fills in or does without the field '${name}', which its JSON Schema does not say`,
      );
  }
  const withExtra = at("~extra")(1);
  // A schema that rejects this extra field may take another, so only one that drops it is known to be closed.
  const result = validate(withExtra);
  const isOpen = result ? !same(result.value, place(example())) : values.isOpen === true;
  return {
    ...values,
    isOpen,
    fields: values.fields.map(([name, field]) => [name, tested(field, at(name), validate)]),
  };
}

/** Throws `UnreadableSchema` unless the schema passes on what it is given, and lets through no more than the result. */
export function valuesOfSchema(schema: Schema): InputValues {
  if (isFromKnownLibrary(schema) && definitionsIn(schema).some(changesValues))
    throw new UnreadableSchema("may change the value that it is given");
  const validate: Validate = (value) => {
    const result = schema["~standard"].validate(value);
    if ("then" in result) throw new UnreadableSchema("is asynchronous");
    return result.issues ? undefined : result;
  };
  try {
    const options = { target: "draft-2020-12" };
    // A library throws here for a transform, whose result it cannot describe.
    converterOf(schema)!.output(options);
    return tested(valuesOf(converterOf(schema)!.input(options)), (value) => value, validate);
  } catch (error) {
    throw error instanceof UnreadableSchema
      ? error
      : new UnreadableSchema(`cannot be described: ${formatValue(error, 100)}`);
  }
}
