// JavaScript's conversions between types. Objects are never converted, since that would run their own code.
import { and, not } from "../smt/boolean.js";
import { constant, FALSE, Term, TRUE } from "../smt/term.js";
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
  type Value,
} from "../values/value.js";
import type { Execution } from "./execution.js";
import { Closure } from "./heap.js";

/** For a value that is not a union. */
export function typeOf(value: Value): string {
  if (value instanceof Term) return "boolean";
  if (value instanceof SymbolicNumber) return "number";
  if (value instanceof SymbolicString) return "string";
  return value instanceof Closure ? "function" : typeof value;
}

export const isObjectValue = (value: Value) =>
  typeof value === "function" || (typeof value === "object" && value !== null && !isSymbolic(value));

export function truthy(execution: Execution, value: Value): Term {
  return conditionThat(value, (content) => {
    if (content instanceof Term) return content;
    if (content instanceof SymbolicNumber) return not(isZero(content));
    if (content instanceof SymbolicString) return not(execution.strings.equal(content, ""));
    return constant(Boolean(content));
  });
}

export const isNullish = (value: Value) =>
  conditionThat(value, (content) => constant(content === undefined || content === null));

export const isUndefined = (value: Value) =>
  conditionThat(value, (content) => constant(content === undefined));

function constantsOf(execution: Execution, value: Value): Case[] {
  if (value instanceof Term)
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
    const isIt = whole === high ? TRUE : execution.arithmetic.equal(value, whole);
    if (whole !== 0) cases.push([and(rest, isIt), whole]);
    else cases.push([and(rest, isIt, isMinusZero), -0], [and(rest, isIt, not(isMinusZero)), 0]);
    rest = and(rest, not(isIt));
  }
  return cases;
}

/** Turns booleans, and integers with few possible values, into cases that are constants. Use it only to `split`. */
export function enumerate(execution: Execution, value: Value): Value {
  const cases = casesOf(value).flatMap(([outer, content]) =>
    constantsOf(execution, content).map(([inner, each]): Case => [and(outer, inner), each]),
  );
  return cases.length === 1 ? cases[0]![1] : new Union(cases.filter(([guard]) => guard !== FALSE));
}

/** Runs `body` on each number that the value converts to. */
export function withNumber(execution: Execution, value: Value, body: (number: NumberValue) => Value): Value {
  return execution.split(value, (content) => {
    if (typeof content === "number" || content instanceof SymbolicNumber) return body(content);
    if (content instanceof Term)
      return execution.choose(
        content,
        () => body(1),
        () => body(0),
      );
    if (
      isObjectValue(content) ||
      content instanceof SymbolicString ||
      ["bigint", "symbol"].includes(typeof content)
    )
      return execution.abandon(
        `converts ${typeOf(content) === "object" ? "an" : "a"} ${typeOf(content)} to a number`,
      );
    return body(Number(content));
  });
}

/** The parts as strings, joined. */
export function joinAsText(execution: Execution, parts: readonly Value[]): Value {
  const asText = (value: Value, body: (part: string | SymbolicString | SymbolicNumber) => Value) =>
    execution.split(enumerate(execution, value), (content) => {
      if (content instanceof SymbolicNumber) return body(execution.arithmetic.operand(content));
      if (content instanceof SymbolicString) return body(content);
      if (isObjectValue(content) || typeof content === "symbol")
        return execution.abandon("converts an object to a string");
      return body(String(content));
    });
  return parts.reduce(
    (before, part) =>
      asText(before, (a) =>
        asText(part, (b) => {
          if (typeof a === "string" && typeof b === "string") return a + b;
          return a === "" && b instanceof SymbolicString ? b : execution.strings.join([a, b]);
        }),
      ),
    "",
  );
}
