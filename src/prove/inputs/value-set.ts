// The values of inputs, and the independent choices by which one of them is picked.
import type { Ref } from "../../dsl/resources.js";
import type { NumberRange } from "../../logic/domain.js";
import type { Values } from "../../support/values.js";
import { ABSENT } from "../javascript/heap.js";

export interface InputRange extends NumberRange {
  readonly excludesMin?: boolean;
  readonly excludesMax?: boolean;
  /** `integer()` has no -0, but a schema of integers lets it through. */
  readonly hasMinusZero?: boolean;
}

/** The sets that the option `inputs` can describe, and those that only a schema can. */
export type InputValues =
  | InputRange
  | { readonly kind: "string" }
  | { readonly kind: "constant"; readonly value: unknown }
  | { readonly kind: "union"; readonly members: readonly InputValues[] }
  | { readonly kind: "array"; readonly items: readonly InputValues[] }
  | {
      readonly kind: "record";
      /** A field that may be missing has the constant `ABSENT` among its values. */
      readonly fields: readonly (readonly [name: string, values: InputValues])[];
      /** It may have other fields too. */
      readonly isOpen?: boolean;
      readonly isUnordered?: boolean;
    };

export interface ProofInput {
  readonly ref: Ref;
  readonly values: InputValues;
  /** The values are those of its schema, which may still reject some of them. */
  readonly isFromSchema: boolean;
}

/** A set from which one thing is picked: a number, a string, or the index of a member. */
export type InputChoice = Extract<InputValues, { kind: "number" | "integer" | "string" | "union" }>;

/** The inputs of one tick, as what is picked for each choice. */
export type Picks = ReadonlyMap<InputChoice, number | string>;

export const isRange = (values: InputValues): values is InputRange =>
  values.kind === "number" || values.kind === "integer";

export function partsOf(values: InputValues): readonly InputValues[] {
  if (values.kind === "union") return values.members;
  if (values.kind === "record") return values.fields.map(([, field]) => field);
  return values.kind === "array" ? values.items : [];
}

export function mapParts(values: InputValues, change: (part: InputValues) => InputValues): InputValues {
  if (values.kind === "union") return { ...values, members: values.members.map(change) };
  if (values.kind === "array") return { ...values, items: values.items.map(change) };
  if (values.kind !== "record") return { ...values };
  return { ...values, fields: values.fields.map(([name, field]) => [name, change(field)]) };
}

/** A choice is known by its identity, and one domain may be used in several places. */
export const withOwnChoices = (values: InputValues): InputValues => mapParts(values, withOwnChoices);

export function choicesIn(values: InputValues): InputChoice[] {
  const isChoice = values.kind === "union" || values.kind === "string" || isRange(values);
  return [...(isChoice ? [values] : []), ...partsOf(values).flatMap(choicesIn)];
}

export function isInRange(
  { kind, min, max, excludesMin, excludesMax, hasMinusZero }: InputRange,
  value: number,
): boolean {
  if (kind === "integer" && (!Number.isSafeInteger(value) || (Object.is(value, -0) && !hasMinusZero)))
    return false;
  return (
    Number.isFinite(value) &&
    (excludesMin ? value > min : value >= min) &&
    (excludesMax ? value < max : value <= max)
  );
}

/** The next double above `value`, or below it if `direction` is -1. */
export function adjacentDouble(value: number, direction: 1 | -1): number {
  if (value === 0) return direction * Number.MIN_VALUE;
  const bits = new BigInt64Array(Float64Array.of(value).buffer);
  bits[0]! += BigInt(direction * Math.sign(value));
  return new Float64Array(bits.buffer)[0]!;
}

/** The number in the range that is nearest to `value`. */
export function clampToRange(range: InputRange, value: number): number {
  const { kind, min, max, excludesMin, excludesMax } = range;
  if (isInRange(range, value)) return value;
  const limit = kind === "integer" ? Number.MAX_SAFE_INTEGER : Number.MAX_VALUE;
  const low = Math.max(-limit, excludesMin ? adjacentDouble(min, 1) : min);
  const high = Math.min(limit, excludesMax ? adjacentDouble(max, -1) : max);
  return Math.max(low, Math.min(kind === "integer" ? Math.round(value) : value, high)) + 0;
}

/** What is picked when nothing else is asked for. */
export const plainestPick = (choice: InputChoice) =>
  choice.kind === "union" ? 0 : choice.kind === "string" ? "" : clampToRange(choice, 0);

export function pickedValue(values: InputValues, picks: Picks): unknown {
  if (values.kind === "constant") return values.value;
  if (values.kind === "array") return values.items.map((item) => pickedValue(item, picks));
  if (values.kind === "record") {
    const entries = values.fields.map(([name, field]) => [name, pickedValue(field, picks)] as const);
    return Object.fromEntries(entries.filter(([, value]) => value !== ABSENT));
  }
  const pick = picks.get(values) ?? plainestPick(values);
  return values.kind === "union" ? pickedValue(values.members[pick as number]!, picks) : pick;
}

export const pickedInputs = (inputs: readonly ProofInput[], picks: Picks): Values =>
  Object.fromEntries(inputs.map(({ ref, values }) => [ref.name, pickedValue(values, picks)]));

/** Whether `verify` could try all of these values. */
export const isListed = (values: InputValues): boolean =>
  isRange(values)
    ? values.kind === "integer" && Number.isFinite(values.max - values.min)
    : values.kind !== "string" && partsOf(values).every(isListed);
