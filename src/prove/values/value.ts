// What a JavaScript expression can be when its inputs are not known yet.
import { and, anyOf, ite } from "../smt/boolean.js";
import { constant, FALSE, Expr, TRUE } from "../smt/term.js";

/** A finite number. `NaN` and the infinities are separate cases of a `Union`. */
export class SymbolicNumber {
  constructor(
    readonly term: Expr,
    /** Where the number is zero: whether it is -0. Elsewhere it means nothing. */
    readonly isMinusZero: Expr,
    /** Bounds that are known without the solver. An integer with no bound is taken to stay within ±2⁵³. */
    readonly low: number,
    readonly high: number,
    /** It is the exact reading of a timer, and has to be rounded before it is used as a double. */
    readonly isUnrounded = false,
  ) {}
}

/** A string of which only the identity is known: equal strings have equal codes. */
export class SymbolicString {
  constructor(readonly code: Expr) {}
}

/**
 * A boolean `Expr`, a `SymbolicNumber`, a `SymbolicString`, a `Union`, an object that the interpreter has
 * made, or else an ordinary JavaScript value that stands for itself.
 */
export type JsValue = unknown;

/** A value, with the condition under which it applies. */
export type Case<Content = JsValue> = readonly [guard: Expr, content: Content];

/** Its guards exclude each other, and its cases are not unions. */
export class Union {
  constructor(readonly cases: readonly Case[]) {}
}

export const casesOf = (value: JsValue): readonly Case[] =>
  value instanceof Union ? value.cases : [[TRUE, value]];

export const isBoolean = (value: JsValue): value is boolean | Expr =>
  typeof value === "boolean" || value instanceof Expr;

export const isFiniteNumber = (value: JsValue): value is number | SymbolicNumber =>
  value instanceof SymbolicNumber || Number.isFinite(value);

export const isNumber = (value: JsValue): value is number | SymbolicNumber =>
  value instanceof SymbolicNumber || typeof value === "number";

export const isString = (value: JsValue): value is string | SymbolicString =>
  value instanceof SymbolicString || typeof value === "string";

export const isSymbolic = (value: JsValue) =>
  value instanceof Expr || value instanceof SymbolicNumber || value instanceof SymbolicString;

export const termOfBoolean = (value: boolean | Expr) => (value instanceof Expr ? value : constant(value));

export const booleanOf = (term: Expr): JsValue => term.value ?? term;

/** The term of the case that applies. The last case needs no test. */
export const selectTerm = (cases: readonly Case<Expr>[]): Expr =>
  cases.slice(0, -1).reduceRight((rest, [guard, term]) => ite(guard, term, rest), cases.at(-1)![1]);

/** The condition under which `value` passes a test. */
export const conditionThat = (value: JsValue, test: (content: JsValue) => Expr): Expr =>
  value instanceof Union
    ? anyOf(value.cases.map(([guard, content]) => and(guard, test(content))))
    : test(value);

/** Beyond this many constants, a number is a term. */
export const MAX_CONSTANTS = 32;

/** A `Map` takes -0 for 0. */
const MINUS_ZERO = Symbol("-0");

/** The value of the case that applies. `lift` turns a finite number into a symbolic one. */
export function unionOf(
  cases: readonly Case[],
  lift: (value: number | SymbolicNumber) => SymbolicNumber,
): JsValue {
  if (cases.every(([, content]) => Object.is(content, cases[0]![1]))) return cases[0]?.[1];
  const guards = new Map<JsValue, Expr[]>();
  for (const [outer, value] of cases)
    for (const [inner, content] of casesOf(value)) {
      const [guard, key] = [and(outer, inner), Object.is(content, -0) ? MINUS_ZERO : content];
      if (guard !== FALSE) guards.set(key, [...(guards.get(key) ?? []), guard]);
    }
  let merged = [...guards].map(([key, each]): Case => [anyOf(each), key === MINUS_ZERO ? -0 : key]);

  const mergeAll = <Content>(
    isOne: (value: JsValue) => value is Content,
    merge: (all: Case<Content>[]) => JsValue,
  ) => {
    const group = merged.filter((each): each is Case<Content> => isOne(each[1]));
    if (group.length < 2) return;
    merged = merged.filter(([, content]) => !isOne(content));
    merged.push([anyOf(group.map(([guard]) => guard)), merge(group)]);
  };
  mergeAll(isBoolean, (all) =>
    booleanOf(selectTerm(all.map(([guard, each]) => [guard, termOfBoolean(each)]))),
  );
  if (merged.length > MAX_CONSTANTS || merged.some(([, content]) => content instanceof SymbolicNumber))
    mergeAll(isFiniteNumber, (all) => selectNumber(all.map(([guard, each]) => [guard, lift(each)])));
  return merged.length > 1 ? new Union(merged) : merged[0]?.[1];
}

export const MAX_WHOLE = 2 ** 53;

/** The bounds of a number that goes into a calculation with fractions. */
export function boundsAsReal({ term, low, high }: SymbolicNumber, isRounding: boolean): [number, number] {
  if (!isRounding) return [low, high];
  const limit = term.sort === "Int" ? MAX_WHOLE : Number.MAX_VALUE;
  return [low === -Infinity ? -limit : low, high === Infinity ? limit : high];
}

export function selectNumber(cases: readonly Case<SymbolicNumber>[]): SymbolicNumber {
  const numbers = cases.map(([, number]) => number);
  return new SymbolicNumber(
    selectTerm(cases.map(([guard, { term }]) => [guard, term])),
    selectTerm(cases.map(([guard, { isMinusZero }]) => [guard, isMinusZero])),
    Math.min(...numbers.map(({ low }) => low)),
    Math.max(...numbers.map(({ high }) => high)),
    numbers.some(({ isUnrounded }) => isUnrounded),
  );
}
