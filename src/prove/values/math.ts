// The functions of `Math` on symbolic numbers.
import { and, implies, ite, not, or } from "../smt/boolean.js";
import * as exact from "../smt/numeric.js";
import { Rational } from "../smt/rational.js";
import { apply, type ExprValue, exactly, FALSE, type Sort, type Expr, TRUE } from "../smt/term.js";
import { type Arithmetic, hasMinusSign, isZero, negated, type NumberValue, truncated } from "./arithmetic.js";
import { type Case, isFiniteNumber, SymbolicNumber, type JsValue } from "./value.js";

const ceiling = (a: Expr) => exact.negate(exact.floor(exact.negate(a)));

const TO_WHOLE = {
  floor: exact.floor,
  ceil: ceiling,
  trunc: truncated,
  round: (a: Expr) => exact.floor(exact.add(a, exactly(0.5))),
};

export type WholeFunction = keyof typeof TO_WHOLE;

export function toWhole(arithmetic: Arithmetic, name: WholeFunction, value: NumberValue): NumberValue {
  if (typeof value === "number") return Math[name](value);
  const a = arithmetic.operand(value);
  if (a.term.sort === "Int") return a;
  // A large double is whole already, and must not pass for an integer that stays within ±2⁵³.
  const limit = arithmetic.isRounding ? Number.MAX_VALUE : Infinity;
  const bounds = [Math[name](Math.max(a.low, -limit)), Math[name](Math.min(a.high, limit))] as const;
  return arithmetic.number(TO_WHOLE[name](a.term), hasMinusSign(a), bounds);
}

export function absolute(arithmetic: Arithmetic, value: NumberValue): NumberValue {
  if (typeof value === "number") return Math.abs(value);
  const { term, low, high } = arithmetic.operand(value);
  const bounds = [Math.max(0, low, -high), Math.max(-low, high)] as const;
  return arithmetic.number(low >= 0 ? term : exact.absolute(term), FALSE, bounds);
}

export function minimum(arithmetic: Arithmetic, a: NumberValue, b: NumberValue): NumberValue {
  if (typeof a === "number" && typeof b === "number") return Math.min(a, b);
  if (!isFiniteNumber(a)) return a === Infinity ? b : a;
  if (!isFiniteNumber(b)) return b === Infinity ? a : b;
  const [x, y] = [arithmetic.operand(a), arithmetic.operand(b)];
  return arithmetic.number(
    ite(arithmetic.order(x, y, false), x.term, y.term),
    or(and(isZero(x), x.isMinusZero), and(isZero(y), y.isMinusZero)),
    [Math.min(x.low, y.low), Math.min(x.high, y.high)],
  );
}

export const maximum = (arithmetic: Arithmetic, a: NumberValue, b: NumberValue) =>
  negated(minimum(arithmetic, negated(a), negated(b)));

export function sign(arithmetic: Arithmetic, value: NumberValue): JsValue {
  if (typeof value === "number") return Math.sign(value);
  const a = arithmetic.operand(value);
  return arithmetic.union([
    [arithmetic.order(0, a, true), 1],
    [arithmetic.order(a, 0, true), -1],
    [and(isZero(a), a.isMinusZero), -0],
    [and(isZero(a), not(a.isMinusZero)), 0],
  ]);
}

/** For arguments from `from` to `to`, the result is a number from `low` to `high`. */
type ResultRange = readonly [from: number, to: number, low: number, high: number];

const MAX = Number.MAX_VALUE;

const keepsSign = (limit: number): ResultRange[] => [
  [-MAX, 0, -limit, 0],
  [0, MAX, 0, limit],
];

const logarithm: ResultRange[] = [
  [Number.MIN_VALUE, 1, -1075, 0],
  [1, MAX, 0, 1025],
];

/** All that the solver is told of the functions that the language does not specify exactly. */
export const RANGES = {
  sqrt: [
    [0, 0, 0, 0],
    [0, 1, 0, 1],
    [1, MAX, 1, 2 ** 512],
  ],
  exp: [
    [-MAX, 0, 0, 1],
    [0, 709, 1, MAX],
  ],
  expm1: [
    [-MAX, 0, -1, 0],
    [0, 709, 0, MAX],
  ],
  log: logarithm,
  log2: logarithm,
  log10: logarithm,
  sin: [[-MAX, MAX, -1, 1]],
  cos: [[-MAX, MAX, -1, 1]],
  tan: [[-MAX, MAX, -MAX, MAX]],
  asin: [[-1, 1, -Math.PI / 2, Math.PI / 2]],
  acos: [[-1, 1, 0, Math.PI]],
  atan: keepsSign(Math.PI / 2),
  tanh: keepsSign(1),
  cbrt: keepsSign(MAX),
  log1p: [[0, MAX, 0, 710]],
  sinh: [[-709, 709, -MAX, MAX]],
  cosh: [[-709, 709, 1, MAX]],
  asinh: keepsSign(711),
  acosh: [[1, MAX, 0, 711]],
  atanh: [],
  fround: keepsSign(2 ** 127).map(([, , low, high]): ResultRange => [low, high, low, high]),
} satisfies Record<string, ResultRange[]>;

/** The result of a function that the solver knows only by some facts. */
export class Approximation {
  /** What is true of it, for the caller to record. */
  readonly facts: Expr[] = [];
  private readonly result: SymbolicNumber;
  private readonly special: Case<number>[];

  constructor(
    private readonly arithmetic: Arithmetic,
    name: string,
    compute: (...args: number[]) => number,
    operands: readonly SymbolicNumber[],
  ) {
    const args = operands.flatMap(({ term, isMinusZero }) => [term, isMinusZero]);
    const resultFor = (values: readonly ExprValue[]) =>
      compute(
        ...operands.map(
          (_, index) => (values[2 * index] as Rational).toDouble() || (values[2 * index + 1] ? -0 : 0),
        ),
      );
    const part = (label: string, sort: Sort, read: (result: number) => ExprValue) =>
      apply("opaque", sort, args, { name: `${name} ${label}`, compute: (values) => read(resultFor(values)) });
    const is = (value: number) => part(`is ${value}`, "Bool", (result) => Object.is(result, value));
    const term = part("value", "Real", (result) => Rational.ofDouble(Number.isFinite(result) ? result : 0));
    this.result = new SymbolicNumber(term, is(-0), -Infinity, Infinity);
    this.special = [NaN, Infinity, -Infinity].map((value) => [is(value), value]);
  }

  get term(): Expr {
    return this.result.term;
  }

  /** States that the result is finite, and from `low` to `high`, whenever `condition` holds. */
  bound(condition: Expr, low: number, high: number): void {
    const { term } = this.result;
    const limit = (value: number) => this.arithmetic.lift(value).term;
    const isWithin = and(
      low > -MAX ? exact.atMost(limit(low), term) : TRUE,
      high < MAX ? exact.atMost(term, limit(high)) : TRUE,
    );
    this.facts.push(implies(condition, and(isWithin, ...this.special.map(([guard]) => not(guard)))));
  }

  /** `isFinite` says that the caller knows it to be finite. */
  value(isFinite: boolean): JsValue {
    const cases: Case[] = [];
    let rest = TRUE;
    for (const [guard, value] of isFinite ? [] : this.special) {
      cases.push([and(rest, guard), value]);
      rest = and(rest, not(guard));
    }
    return this.arithmetic.union([...cases, [rest, this.result]]);
  }
}

/** A function of one finite number. */
export function approximate(
  arithmetic: Arithmetic,
  name: keyof typeof RANGES,
  value: NumberValue,
  addFacts: (facts: readonly Expr[]) => void,
): JsValue {
  if (typeof value === "number") return Math[name](value);
  const a = arithmetic.operand(value);
  const result = new Approximation(arithmetic, `Math.${name}`, Math[name], [a]);
  const isWithin = (from: number, to: number) =>
    and(
      from > -MAX ? arithmetic.order(from, a, false) : TRUE,
      to < MAX ? arithmetic.order(a, to, false) : TRUE,
    );
  const ranges: readonly ResultRange[] = RANGES[name];
  for (const [from, to, low, high] of ranges) result.bound(isWithin(from, to), low, high);
  addFacts(result.facts);
  if (name === "sqrt") addFacts([implies(isWithin(0, MAX), isSquareRoot(arithmetic, result.term, a.term))]);
  // The ranges of each function join up.
  return result.value(ranges.length > 0 && isWithin(ranges[0]![0], ranges.at(-1)![1]) === TRUE);
}

/** `Math.sqrt` is rounded correctly, so its square is within a few last digits of its argument. */
function isSquareRoot(arithmetic: Arithmetic, root: Expr, a: Expr): Expr {
  const square = exact.multiply(root, root);
  const slack = arithmetic.kind === "doubles" ? 2 ** -50 : 0;
  const times = (factor: number) => exact.multiply(exactly(factor), a);
  return and(exact.atMost(times(1 - slack), square), exact.atMost(square, times(1 + slack)));
}
