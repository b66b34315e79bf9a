// Reads a JSON Schema as a set of values. A keyword that only narrows the set may be left out: the set is then
// larger than the schema's, which is safe for a proof.
import { isObject, type Values } from "../../support/values.js";
import { ABSENT } from "../javascript/heap.js";
import type { InputValues, InputRange } from "./value-set.js";

/** Its message completes the sentence "Its schema …". */
export class UnreadableSchema extends Error {}

const MAX_ITEMS = 8;

const constant = (value: unknown): InputValues => ({ kind: "constant", value });

export const unionOf = (members: readonly InputValues[]): InputValues =>
  members.length === 1 ? members[0]! : { kind: "union", members };

const numberAt = (schema: Values, key: string, fallback: number) =>
  typeof schema[key] === "number" ? schema[key] : fallback;

function rangeOf(kind: InputRange["kind"], schema: Values): InputRange {
  const [min, above] = [
    numberAt(schema, "minimum", -Infinity),
    numberAt(schema, "exclusiveMinimum", -Infinity),
  ];
  const [max, below] = [
    numberAt(schema, "maximum", Infinity),
    numberAt(schema, "exclusiveMaximum", Infinity),
  ];
  if (kind === "number") {
    const [excludesMin, excludesMax] = [above >= min && above > -Infinity, below <= max && below < Infinity];
    return { kind, min: Math.max(min, above), max: Math.min(max, below), excludesMin, excludesMax };
  }
  const low = Math.max(Math.ceil(min), Math.floor(above) + 1);
  const high = Math.min(Math.floor(max), Math.ceil(below) - 1);
  const orEndless = (bound: number) =>
    Math.abs(bound) >= Number.MAX_SAFE_INTEGER ? bound * Infinity : bound + 0;
  return { kind, min: orEndless(low), max: orEndless(high), hasMinusZero: true };
}

function arraysOf(schema: Values): InputValues {
  if (Array.isArray(schema.items)) throw new UnreadableSchema("describes a tuple in an old form");
  const prefix = Array.isArray(schema.prefixItems) ? (schema.prefixItems as unknown[]) : [];
  const [min, max] = [numberAt(schema, "minItems", 0), numberAt(schema, "maxItems", Infinity)];
  const longest = schema.items === false ? Math.min(max, prefix.length) : max;
  if (longest > MAX_ITEMS) throw new UnreadableSchema(`allows arrays of more than ${MAX_ITEMS} items`);
  const arrays = Array.from({ length: longest - min + 1 }, (_, extra): InputValues => {
    const items = Array.from({ length: min + extra }, (_, index) => valuesOf(prefix[index] ?? schema.items));
    return { kind: "array", items };
  });
  return unionOf(arrays);
}

function recordOf(schema: Values): InputValues {
  const required = Array.isArray(schema.required) ? schema.required : [];
  const fields = Object.entries(isObject(schema.properties) ? schema.properties : {}).map(([name, part]) => {
    const values = valuesOf(part);
    return [name, required.includes(name) ? values : unionOf([constant(ABSENT), values])] as const;
  });
  return {
    kind: "record",
    fields,
    isOpen: schema.additionalProperties !== false || "patternProperties" in schema,
    isUnordered: true,
  };
}

function valuesOfType(type: unknown, schema: Values): InputValues {
  switch (type) {
    case "null":
      return constant(null);
    case "boolean":
      return unionOf([constant(false), constant(true)]);
    case "string":
      return { kind: "string" };
    case "number":
    case "integer":
      return rangeOf(type, schema);
    case "array":
      return arraysOf(schema);
    case "object":
      return recordOf(schema);
    default:
      throw new UnreadableSchema("has a part that does not state its type, or that refers to another");
  }
}

export function valuesOf(schema: unknown): InputValues {
  if (!isObject(schema)) return valuesOfType(undefined, {});
  const listed = "const" in schema ? [schema.const] : schema.enum;
  if (Array.isArray(listed)) {
    if (listed.some(isObject)) throw new UnreadableSchema("lists an object as a constant");
    return unionOf(listed.flatMap((value) => (value === 0 ? [0, -0] : [value])).map(constant));
  }
  const alternatives = schema.anyOf ?? schema.oneOf;
  if (Array.isArray(alternatives)) return unionOf(alternatives.map(valuesOf));
  return unionOf([schema.type].flat().map((type) => valuesOfType(type, schema)));
}
