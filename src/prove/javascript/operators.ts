// Unary and binary operators.
import type { BinaryOperator } from "acorn";
import { iff, not } from "../smt/boolean.js";
import * as exact from "../smt/numeric.js";
import { constant, exactly, FALSE, type Term, TRUE, variable } from "../smt/term.js";
import { negated, type NumberOperator, type NumberValue, truncated } from "../values/arithmetic.js";
import { Approximation } from "../values/math.js";
import {
  booleanOf,
  casesOf,
  conditionThat,
  isBoolean,
  isFiniteNumber,
  isNumber,
  isString,
  SymbolicNumber,
  termOfBoolean,
  type Value,
} from "../values/value.js";
import { enumerate, isObjectValue, joinAsText, truthy, typeOf, withNumber } from "./conversions.js";
import type { Execution } from "./execution.js";
import { Closure, HeapObject } from "./heap.js";
import { chainOf, getProperty, hasProperty } from "./properties.js";

/** State and inputs keep no identities in the model, so the solver may choose either answer. */
function isSameObject(execution: Execution, a: Value, b: Value): Term {
  if (a === b) return TRUE;
  const isExternal = (value: Value) => value instanceof HeapObject && value.isExternal;
  const isOlder = (value: Value) =>
    isExternal(value) ||
    (typeOf(value) === "object" && !(value instanceof HeapObject || value instanceof Closure));
  if (!(isExternal(a) && isOlder(b)) && !(isExternal(b) && isOlder(a))) return FALSE;
  execution.comparesIdentities = true;
  return variable("Bool");
}

/** `===`, or `Object.is` if `numbers` is `"same"`. */
export function areEqual(
  execution: Execution,
  left: Value,
  right: Value,
  numbers: "equal" | "same" = "equal",
): Term {
  execution.spend(casesOf(left).length * casesOf(right).length);
  return conditionThat(left, (a) =>
    conditionThat(right, (b) => {
      if (isNumber(a) && isNumber(b)) return execution.arithmetic[numbers](a, b);
      if (isBoolean(a) && isBoolean(b)) return iff(termOfBoolean(a), termOfBoolean(b));
      if (isString(a) && isString(b) && (typeof a !== "string" || typeof b !== "string"))
        return execution.strings.equal(a, b);
      return isObjectValue(a) && isObjectValue(b) ? isSameObject(execution, a, b) : constant(a === b);
    }),
  );
}

const withNumbers = (
  execution: Execution,
  a: Value,
  b: Value,
  body: (a: NumberValue, b: NumberValue) => Value,
) => withNumber(execution, a, (x) => withNumber(execution, b, (y) => body(x, y)));

const withBoth = (execution: Execution, a: Value, b: Value, body: (a: Value, b: Value) => Value) =>
  execution.split(a, (x) => execution.split(b, (y) => body(x, y)));

function looselyEqual(execution: Execution, left: Value, right: Value): Value {
  return withBoth(execution, left, right, (a, b) => {
    const [isA, isB] = [a, b].map((value) => value === undefined || value === null);
    if (isA || isB) return isA && isB;
    if (typeOf(a) === typeOf(b)) return booleanOf(areEqual(execution, a, b));
    return withNumbers(execution, a, b, (x, y) => booleanOf(execution.arithmetic.equal(x, y)));
  });
}

function order(execution: Execution, left: Value, right: Value, isStrict: boolean): Value {
  return withBoth(execution, left, right, (a, b) => {
    if (typeof a === "string" && typeof b === "string") return isStrict ? a < b : a <= b;
    return withNumbers(execution, a, b, (x, y) => booleanOf(execution.arithmetic.order(x, y, isStrict)));
  });
}

const constantsIn = (value: Value) =>
  casesOf(value).filter(([, content]) => Number.isSafeInteger(content)).length;

function asOneNumber({ arithmetic }: Execution, value: Value): Value {
  return arithmetic.union(
    casesOf(value).map(([guard, each]) => [guard, isFiniteNumber(each) ? arithmetic.lift(each) : each]),
  );
}

function calculate(execution: Execution, operator: NumberOperator, left: Value, right: Value): Value {
  // Constants are kept apart, since they may be indexes, and keep a product linear. But sums of them multiply in number.
  const isSumOfMany = "+-".includes(operator) && [left, right].every((value) => constantsIn(value) > 1);
  if (isSumOfMany) [left, right] = [left, right].map((value) => asOneNumber(execution, value));
  const result = withBoth(execution, left, right, (a, b) => {
    if (operator === "+" && (isString(a) || isString(b))) return joinAsText(execution, [a, b]);
    return withNumbers(execution, a, b, (x, y) => execution.arithmetic.apply(operator, x, y));
  });
  for (const [, value] of casesOf(result)) if (typeof value === "number") execution.computed.add(value);
  return result;
}

/** A function of two numbers, of which the solver knows only what `describe` states. */
export function approximateBinary(
  execution: Execution,
  name: "pow" | "atan2" | "hypot",
  left: Value,
  right: Value,
  describe: (result: Approximation, a: SymbolicNumber, b: SymbolicNumber) => void,
): Value {
  const { arithmetic } = execution;
  return withNumbers(execution, left, right, (a, b) => {
    if (typeof a === "number" && typeof b === "number") return Math[name](a, b);
    if (!isFiniteNumber(a) || !isFiniteNumber(b))
      return execution.abandon(`calls Math.${name} with NaN or an infinity`);
    const operands = [arithmetic.operand(a), arithmetic.operand(b)] as const;
    const result = new Approximation(arithmetic, `Math.${name}`, Math[name], operands);
    describe(result, ...operands);
    execution.addFacts(result.facts);
    return result.value(false);
  });
}

export function power(execution: Execution, left: Value, right: Value): Value {
  const { arithmetic } = execution;
  return withNumbers(execution, left, enumerate(execution, right), (base, exponent) => {
    // V8 computes a square as a product. Its other powers are only close to the exact ones.
    const maxFactors = arithmetic.kind === "exact" ? 8 : 2;
    if (typeof exponent === "number" && Number.isInteger(exponent) && exponent >= 0 && exponent <= maxFactors)
      return Array.from({ length: exponent }).reduce<Value>(
        (product) => calculate(execution, "*", product, base),
        1,
      );
    return approximateBinary(execution, "pow", base, exponent, () => {});
  });
}

const BITWISE: Record<string, (a: number, b: number) => number> = {
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => a >>> b,
};

/** The integer from `low` to `low + size - 1` that the whole part of `term` equals modulo `size`. */
function wrap(term: Term, low: number, size: number): SymbolicNumber {
  const whole = truncated(term);
  const turns = exact.floor(exact.divide(exact.subtract(whole, exactly(low)), exactly(size)));
  return new SymbolicNumber(
    exact.subtract(whole, exact.multiply(exactly(size), turns)),
    FALSE,
    low,
    low + size - 1,
  );
}

function bitwise(execution: Execution, operator: string, left: Value, right: Value): Value {
  return withNumbers(execution, enumerate(execution, left), enumerate(execution, right), (a, b) => {
    if (typeof a === "number" && typeof b === "number") {
      const result = BITWISE[operator]!(a, b);
      execution.computed.add(result);
      return result;
    }
    if (a instanceof SymbolicNumber && typeof b === "number") {
      const { term } = execution.arithmetic.operand(a);
      if (operator === "&" && b >= 0 && b < 2 ** 31 && /^10*$/.test((b + 1).toString(2)))
        return wrap(term, 0, b + 1);
      if (operator !== "&" && b === 0) return wrap(term, operator === ">>>" ? 0 : -(2 ** 31), 2 ** 32);
    }
    return execution.abandon(
      `uses ${operator} on a number with many possible values`,
      "Use arithmetic, or booleans.",
    );
  });
}

function instanceOf(execution: Execution, left: Value, right: Value): Value {
  return withBoth(execution, left, right, (value, maker) => {
    const ordinary: unknown = Reflect.get(Function.prototype, Symbol.hasInstance);
    const isOrdinary =
      typeof maker === "function" && getProperty(execution, maker, Symbol.hasInstance) === ordinary;
    if (!isOrdinary || !Object.hasOwn(maker, "prototype"))
      return execution.refuse("uses instanceof with something other than a class");
    const prototype = getProperty(execution, maker, "prototype");
    return (
      isObjectValue(value) && chainOf(execution, value).some((each) => each !== value && each === prototype)
    );
  });
}

export function binary(execution: Execution, operator: BinaryOperator, a: Value, b: Value): Value {
  switch (operator) {
    case "===":
      return booleanOf(areEqual(execution, a, b));
    case "!==":
      return booleanOf(not(areEqual(execution, a, b)));
    case "==":
      return looselyEqual(execution, a, b);
    case "!=":
      return unary(execution, "!", looselyEqual(execution, a, b));
    case "<":
    case "<=":
      return order(execution, a, b, operator === "<");
    case ">":
    case ">=":
      return order(execution, b, a, operator === ">");
    case "+":
    case "-":
    case "*":
    case "/":
    case "%":
      return calculate(execution, operator, a, b);
    case "**":
      return power(execution, a, b);
    case "in":
      return hasProperty(execution, b, a, false);
    case "instanceof":
      return instanceOf(execution, a, b);
    default:
      return bitwise(execution, operator, a, b);
  }
}

export function unary(execution: Execution, operator: string, value: Value): Value {
  switch (operator) {
    case "!":
      return booleanOf(not(truthy(execution, value)));
    case "-":
      return withNumber(execution, value, negated);
    case "+":
      return withNumber(execution, value, (number) => number);
    case "~":
      return calculate(execution, "-", -1, bitwise(execution, "|", value, 0));
    case "typeof":
      return execution.split(value, typeOf);
    default:
      return undefined;
  }
}
