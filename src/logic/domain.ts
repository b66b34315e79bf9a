// Domains describe the values of an input without listing them.
import { refuseExtraArguments, throwInvalidArgument, throwUsageError } from "../support/arguments.js";
import { Branded } from "../support/brand.js";

/** A set of values for an input, made by `number`, `integer` or `oneOf`. */
export interface Domain<out Value> {
  readonly "~domain": Value;
}

/** The finite numbers, or the integers, from `min` to `max`. A bound that was left out is infinite. */
export interface NumberRange {
  readonly kind: "number" | "integer";
  readonly min: number;
  readonly max: number;
}

/** A domain at run time. */
export class DomainValue extends Branded {
  constructor(
    readonly members: NumberRange | { readonly kind: "oneOf"; readonly values: readonly unknown[] },
  ) {
    super();
    Object.freeze(this);
  }
}

function rangeOf(kind: NumberRange["kind"], min = -Infinity, max = Infinity): Domain<number> {
  const [isBound, wanted] =
    kind === "number" ? [Number.isFinite, "a finite number"] : [Number.isSafeInteger, "a whole number"];
  if (min !== -Infinity && !isBound(min)) throwInvalidArgument(`${kind}(), for min,`, wanted, min);
  if (max !== Infinity && !isBound(max)) throwInvalidArgument(`${kind}(), for max,`, wanted, max);
  if (min > max) throwInvalidArgument(`${kind}()`, `a max at or above its min, ${min}`, max);
  return new DomainValue({ kind, min, max }) as never;
}

/**
 * Every finite number from `min` to `max`, both included. `prove` and `falsify` take it, and `verify` does not.
 * @example const inputs = { temperature: number(-40, 60), target: [20] };
 */
export function number(min?: number, max?: number): Domain<number> {
  refuseExtraArguments("number()", arguments, 2);
  return rangeOf("number", min, max);
}

/**
 * Every whole number from `min` to `max`, both included. `verify` needs both bounds.
 * @example const inputs = { floor: [undefined, integer(0, 3)] };
 */
export function integer(min?: number, max?: number): Domain<number> {
  refuseExtraArguments("integer()", arguments, 2);
  return rangeOf("integer", min, max);
}

/**
 * Any of these values, which may hold domains themselves.
 * @example const inputs = { order: [undefined, { size: oneOf("small", "large"), count: integer(1, 3) }] };
 */
export function oneOf<const Values extends readonly unknown[]>(...values: Values): Domain<Values[number]> {
  if (values.length === 0) throwUsageError("oneOf() expects at least one value");
  return new DomainValue({ kind: "oneOf", values }) as never;
}
