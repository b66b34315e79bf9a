// JavaScript's conversions between types. Objects are never converted, since that would run their own code.
import { and, not } from "../smt/boolean.js";
import { constant, FALSE, Expr, TRUE } from "../smt/term.js";
import { isZero, type NumberValue } from "../values/arithmetic.js";
import {
  type Case,
  casesOf,
  conditionThat,
  isSymbolic,
  MAX_CONSTANTS,
  SymbolicNumber,
  SymbolicString,
  Union,
  type JsValue,
} from "../values/value.js";
import type { Executor } from "./executor.js";
import { Closure } from "./heap.js";

/** For a value that is not a union. */
export function typeOf(value: JsValue): string {
  if (value instanceof Expr) return "boolean";
  if (value instanceof SymbolicNumber) return "number";
  if (value instanceof SymbolicString) return "string";
  return value instanceof Closure ? "function" : typeof value;
}

export const isObjectValue = (value: JsValue) =>
  typeof value === "function" || (typeof value === "object" && value !== null && !isSymbolic(value));

export function truthy(executor: Executor, value: JsValue): Expr {
  return conditionThat(value, (content) => {
    if (content instanceof Expr) return content;
    if (content instanceof SymbolicNumber) return not(isZero(content));
    if (content instanceof SymbolicString) return not(executor.strings.equal(content, ""));
    return constant(Boolean(content));
  });
}

export const isNullish = (value: JsValue) =>
  conditionThat(value, (content) => constant(content === undefined || content === null));

export const isUndefined = (value: JsValue) =>
  conditionThat(value, (content) => constant(content === undefined));

function constantsOf(executor: Executor, value: JsValue): Case[] {
  if (value instanceof Expr)
    return [
      [value, true],
      [not(value), false],
    ];
  if (!(value instanceof SymbolicNumber) || value.term.sort !== "Int") return [[TRUE, value]];
  const { low, high, isMinusZero } = value;
  if (!(high - low < MAX_CONSTANTS) || ![low, high].every(Number.isSafeInteger)) return [[TRUE, value]];
  const cases: Case[] = [];
  let rest = TRUE;
  for (let whole = low + 0; whole <= high; whole++) {
    const isIt = whole === high ? TRUE : executor.arithmetic.equal(value, whole);
    if (whole !== 0) cases.push([and(rest, isIt), whole]);
    else cases.push([and(rest, isIt, isMinusZero), -0], [and(rest, isIt, not(isMinusZero)), 0]);
    rest = and(rest, not(isIt));
  }
  return cases;
}

/** Turns booleans, and integers with few possible values, into cases that are constants. Use it only to `split`. */
export function enumerate(executor: Executor, value: JsValue): JsValue {
  const cases = casesOf(value).flatMap(([outer, content]) =>
    constantsOf(executor, content).map(([inner, each]): Case => [and(outer, inner), each]),
  );
  return cases.length === 1 ? cases[0]![1] : new Union(cases.filter(([guard]) => guard !== FALSE));
}

/** Runs `body` on each number that the value converts to. */
export function withNumber(
  executor: Executor,
  value: JsValue,
  body: (number: NumberValue) => JsValue,
): JsValue {
  return executor.split(value, (content) => {
    if (typeof content === "number" || content instanceof SymbolicNumber) return body(content);
    if (content instanceof Expr)
      return executor.choose(
        content,
        () => body(1),
        () => body(0),
      );
    if (
      isObjectValue(content) ||
      content instanceof SymbolicString ||
      ["bigint", "symbol"].includes(typeof content)
    )
      return executor.abandon(
        `converts ${typeOf(content) === "object" ? "an" : "a"} ${typeOf(content)} to a number`,
      );
    return body(Number(content));
  });
}

/** The parts as strings, joined. */
export function joinAsText(executor: Executor, parts: readonly JsValue[]): JsValue {
  const asText = (value: JsValue, body: (part: string | SymbolicString | SymbolicNumber) => JsValue) =>
    executor.split(enumerate(executor, value), (content) => {
      if (content instanceof SymbolicNumber) return body(executor.arithmetic.operand(content));
      if (content instanceof SymbolicString) return body(content);
      if (isObjectValue(content) || typeof content === "symbol")
        return executor.abandon("converts an object to a string");
      return body(String(content));
    });
  return parts.reduce(
    (before, part) =>
      asText(before, (a) =>
        asText(part, (b) => {
          if (typeof a === "string" && typeof b === "string") return a + b;
          return a === "" && b instanceof SymbolicString ? b : executor.strings.join([a, b]);
        }),
      ),
    "",
  );
}
