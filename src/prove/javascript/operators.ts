// Unary and binary operators.
import type { BinaryOperator } from "acorn";
import { iff, not } from "../smt/boolean.js";
import * as exact from "../smt/numeric.js";
import { constant, exactly, FALSE, type Expr, TRUE, variable } from "../smt/term.js";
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
  type JsValue,
} from "../values/value.js";
import { enumerate, isObjectValue, joinAsText, truthy, typeOf, withNumber } from "./conversions.js";
import type { Executor } from "./executor.js";
import { Closure, HeapObject } from "./heap.js";
import { chainOf, getProperty, hasProperty } from "./properties.js";

/** State and inputs keep no identities in the model, so the solver may choose either answer. */
function isSameObject(executor: Executor, a: JsValue, b: JsValue): Expr {
  if (a === b) return TRUE;
  const isExternal = (value: JsValue) => value instanceof HeapObject && value.isExternal;
  const isOlder = (value: JsValue) =>
    isExternal(value) ||
    (typeOf(value) === "object" && !(value instanceof HeapObject || value instanceof Closure));
  if (!(isExternal(a) && isOlder(b)) && !(isExternal(b) && isOlder(a))) return FALSE;
  executor.comparesIdentities = true;
  return variable("Bool");
}

/** `===`, or `Object.is` if `numbers` is `"same"`. */
export function areEqual(
  executor: Executor,
  left: JsValue,
  right: JsValue,
  numbers: "equal" | "same" = "equal",
): Expr {
  executor.spend(casesOf(left).length * casesOf(right).length);
  return conditionThat(left, (a) =>
    conditionThat(right, (b) => {
      if (isNumber(a) && isNumber(b)) return executor.arithmetic[numbers](a, b);
      if (isBoolean(a) && isBoolean(b)) return iff(termOfBoolean(a), termOfBoolean(b));
      if (isString(a) && isString(b) && (typeof a !== "string" || typeof b !== "string"))
        return executor.strings.equal(a, b);
      return isObjectValue(a) && isObjectValue(b) ? isSameObject(executor, a, b) : constant(a === b);
    }),
  );
}

const withNumbers = (
  executor: Executor,
  a: JsValue,
  b: JsValue,
  body: (a: NumberValue, b: NumberValue) => JsValue,
) => withNumber(executor, a, (x) => withNumber(executor, b, (y) => body(x, y)));

const withBoth = (executor: Executor, a: JsValue, b: JsValue, body: (a: JsValue, b: JsValue) => JsValue) =>
  executor.split(a, (x) => executor.split(b, (y) => body(x, y)));

function looselyEqual(executor: Executor, left: JsValue, right: JsValue): JsValue {
  return withBoth(executor, left, right, (a, b) => {
    const [isA, isB] = [a, b].map((value) => value === undefined || value === null);
    if (isA || isB) return isA && isB;
    if (typeOf(a) === typeOf(b)) return booleanOf(areEqual(executor, a, b));
    return withNumbers(executor, a, b, (x, y) => booleanOf(executor.arithmetic.equal(x, y)));
  });
}

function order(executor: Executor, left: JsValue, right: JsValue, isStrict: boolean): JsValue {
  return withBoth(executor, left, right, (a, b) => {
    if (typeof a === "string" && typeof b === "string") return isStrict ? a < b : a <= b;
    return withNumbers(executor, a, b, (x, y) => booleanOf(executor.arithmetic.order(x, y, isStrict)));
  });
}

const constantsIn = (value: JsValue) =>
  casesOf(value).filter(([, content]) => Number.isSafeInteger(content)).length;

function asOneNumber({ arithmetic }: Executor, value: JsValue): JsValue {
  return arithmetic.union(
    casesOf(value).map(([guard, each]) => [guard, isFiniteNumber(each) ? arithmetic.lift(each) : each]),
  );
}

function calculate(executor: Executor, operator: NumberOperator, left: JsValue, right: JsValue): JsValue {
  // Constants are kept apart, since they may be indexes, and keep a product linear. But sums of them multiply in number.
  const isSumOfMany = "+-".includes(operator) && [left, right].every((value) => constantsIn(value) > 1);
  if (isSumOfMany) [left, right] = [left, right].map((value) => asOneNumber(executor, value));
  const result = withBoth(executor, left, right, (a, b) => {
    if (operator === "+" && (isString(a) || isString(b))) return joinAsText(executor, [a, b]);
    return withNumbers(executor, a, b, (x, y) => executor.arithmetic.apply(operator, x, y));
  });
  for (const [, value] of casesOf(result)) if (typeof value === "number") executor.computed.add(value);
  return result;
}

/** A function of two numbers, of which the solver knows only what `describe` states. */
export function approximateBinary(
  executor: Executor,
  name: "pow" | "atan2" | "hypot",
  left: JsValue,
  right: JsValue,
  describe: (result: Approximation, a: SymbolicNumber, b: SymbolicNumber) => void,
): JsValue {
  const { arithmetic } = executor;
  return withNumbers(executor, left, right, (a, b) => {
    if (typeof a === "number" && typeof b === "number") return Math[name](a, b);
    if (!isFiniteNumber(a) || !isFiniteNumber(b))
      return executor.abandon(`calls Math.${name} with NaN or an infinity`);
    const operands = [arithmetic.operand(a), arithmetic.operand(b)] as const;
    const result = new Approximation(arithmetic, `Math.${name}`, Math[name], operands);
    describe(result, ...operands);
    executor.addFacts(result.facts);
    return result.value(false);
  });
}

export function power(executor: Executor, left: JsValue, right: JsValue): JsValue {
  const { arithmetic } = executor;
  return withNumbers(executor, left, enumerate(executor, right), (base, exponent) => {
    // V8 computes a square as a product. Its other powers are only close to the exact ones.
    const maxFactors = arithmetic.kind === "exact" ? 8 : 2;
    if (typeof exponent === "number" && Number.isInteger(exponent) && exponent >= 0 && exponent <= maxFactors)
      return Array.from({ length: exponent }).reduce<JsValue>(
        (product) => calculate(executor, "*", product, base),
        1,
      );
    return approximateBinary(executor, "pow", base, exponent, () => {});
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
function wrap(term: Expr, low: number, size: number): SymbolicNumber {
  const whole = truncated(term);
  const turns = exact.floor(exact.divide(exact.subtract(whole, exactly(low)), exactly(size)));
  return new SymbolicNumber(
    exact.subtract(whole, exact.multiply(exactly(size), turns)),
    FALSE,
    low,
    low + size - 1,
  );
}

function bitwise(executor: Executor, operator: string, left: JsValue, right: JsValue): JsValue {
  return withNumbers(executor, enumerate(executor, left), enumerate(executor, right), (a, b) => {
    if (typeof a === "number" && typeof b === "number") {
      const result = BITWISE[operator]!(a, b);
      executor.computed.add(result);
      return result;
    }
    if (a instanceof SymbolicNumber && typeof b === "number") {
      const { term } = executor.arithmetic.operand(a);
      if (operator === "&" && b >= 0 && b < 2 ** 31 && /^10*$/.test((b + 1).toString(2)))
        return wrap(term, 0, b + 1);
      if (operator !== "&" && b === 0) return wrap(term, operator === ">>>" ? 0 : -(2 ** 31), 2 ** 32);
    }
    return executor.abandon(
      `uses ${operator} on a number with many possible values`,
      "Use arithmetic, or booleans.",
    );
  });
}

function instanceOf(executor: Executor, left: JsValue, right: JsValue): JsValue {
  return withBoth(executor, left, right, (value, maker) => {
    const ordinary: unknown = Reflect.get(Function.prototype, Symbol.hasInstance);
    const isOrdinary =
      typeof maker === "function" && getProperty(executor, maker, Symbol.hasInstance) === ordinary;
    if (!isOrdinary || !Object.hasOwn(maker, "prototype"))
      return executor.refuse("uses instanceof with something other than a class");
    const prototype = getProperty(executor, maker, "prototype");
    return (
      isObjectValue(value) && chainOf(executor, value).some((each) => each !== value && each === prototype)
    );
  });
}

export function binary(executor: Executor, operator: BinaryOperator, a: JsValue, b: JsValue): JsValue {
  switch (operator) {
    case "===":
      return booleanOf(areEqual(executor, a, b));
    case "!==":
      return booleanOf(not(areEqual(executor, a, b)));
    case "==":
      return looselyEqual(executor, a, b);
    case "!=":
      return unary(executor, "!", looselyEqual(executor, a, b));
    case "<":
    case "<=":
      return order(executor, a, b, operator === "<");
    case ">":
    case ">=":
      return order(executor, b, a, operator === ">");
    case "+":
    case "-":
    case "*":
    case "/":
    case "%":
      return calculate(executor, operator, a, b);
    case "**":
      return power(executor, a, b);
    case "in":
      return hasProperty(executor, b, a, false);
    case "instanceof":
      return instanceOf(executor, a, b);
    default:
      return bitwise(executor, operator, a, b);
  }
}

export function unary(executor: Executor, operator: string, value: JsValue): JsValue {
  switch (operator) {
    case "!":
      return booleanOf(not(truthy(executor, value)));
    case "-":
      return withNumber(executor, value, negated);
    case "+":
      return withNumber(executor, value, (number) => number);
    case "~":
      return calculate(executor, "-", -1, bitwise(executor, "|", value, 0));
    case "typeof":
      return executor.split(value, typeOf);
    default:
      return undefined;
  }
}
