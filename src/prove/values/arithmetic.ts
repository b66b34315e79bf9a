// JavaScript's arithmetic on numbers that may be symbolic, with rounding, overflow, NaN and -0.
import { DEADLINE_TOLERANCE } from "../../support/stopwatch.js";
import { and, iff, ite, not, or } from "../smt/boolean.js";
import * as exact from "../smt/numeric.js";
import { Rational } from "../smt/rational.js";
import { constant, FALSE, type Expr, TRUE } from "../smt/term.js";
import {
  boundsAsReal,
  type Case,
  isFiniteNumber,
  MAX_WHOLE,
  SymbolicNumber,
  unionOf,
  type JsValue,
} from "./value.js";

export type ArithmeticKind = "doubles" | "exact";

export type NumberValue = number | SymbolicNumber;

export type NumberOperator = "+" | "-" | "*" | "/" | "%";

const ON_DOUBLES: Record<NumberOperator, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
};

/** The least number that rounds to `Infinity`. */
export const OVERFLOW = /* @__PURE__ */ constant(/* @__PURE__ */ Rational.of(2n ** 1024n - 2n ** 970n));

export const isZero = ({ term, low, high }: SymbolicNumber) =>
  low > 0 || high < 0 ? FALSE : exact.equal(term, exact.ZERO);

const isBelowZero = ({ term, low, high }: SymbolicNumber) =>
  low >= 0 ? FALSE : high < 0 ? TRUE : exact.below(term, exact.ZERO);

/** Negative, or -0. */
export const hasMinusSign = (a: SymbolicNumber) => or(isBelowZero(a), and(isZero(a), a.isMinusZero));

export function negated(a: NumberValue): NumberValue {
  if (typeof a === "number") return -a;
  return new SymbolicNumber(exact.negate(a.term), not(a.isMinusZero), -a.high, -a.low, a.isUnrounded);
}

export const truncated = (a: Expr) =>
  ite(exact.atMost(exact.ZERO, a), exact.floor(a), exact.negate(exact.floor(exact.negate(a))));

type Interval = readonly [low: number, high: number];

/** Rounding is monotone, so the rounded results at the ends of the operands' ranges bound all the others. */
function resultBounds(operator: "+" | "*" | "/", a: Interval, b: Interval): Interval {
  if (operator === "+") return [a[0] + b[0], a[1] + b[1]];
  if (operator === "/" && b[0] <= 0 && b[1] >= 0) return [a[0] >= 0 && b[0] >= 0 ? 0 : -Infinity, Infinity];
  // Zero times a missing bound is zero.
  const corners = a.flatMap((x) => b.map((y) => ON_DOUBLES[operator](x, y) || 0));
  return [Math.min(...corners), Math.max(...corners)];
}

const signsOf = ({ low, high }: SymbolicNumber): Interval => [low < 0 ? -1 : 0, high > 0 ? 1 : 0];

/** Bounds that are computed in doubles do not hold for an exact result, but their signs do. */
function signBounds(operator: "+" | "*" | "/", a: SymbolicNumber, b: SymbolicNumber): Interval {
  const [low, high] = resultBounds(operator === "+" ? "+" : "*", signsOf(a), signsOf(b));
  return [low < 0 ? -Infinity : 0, high > 0 ? Infinity : 0];
}

/** The tolerance of a deadline is a double exactly, as are the numbers with few binary digits. */
const isInexact = (value: number) =>
  Number.isFinite(value) &&
  value !== DEADLINE_TOLERANCE &&
  value !== 2 ** -50 &&
  !Number.isSafeInteger(value * 1024);

export class Arithmetic {
  /** Above 0 while the library's time arithmetic runs, which is exact in either kind. */
  timeDepth = 0;
  /** It took a whole number that has no known bound to stay within ±2⁵³. */
  assumesSafeIntegers = false;
  /** An operation that does not round had a constant such as 0.1, so a real run may differ in its last digits. */
  hasInexactConstant = false;
  /** The operands of each operation that was rounded. They are doubles, as the rounding axioms require. */
  readonly operands = new Map<Expr, readonly Expr[]>();
  /** Pairs of doubles that were compared. */
  readonly comparisons: (readonly [Expr, Expr])[] = [];

  constructor(readonly kind: ArithmeticKind) {}

  get isRounding(): boolean {
    return this.kind === "doubles" && this.timeDepth === 0;
  }

  rationalOf(value: number): Rational {
    return this.kind === "doubles" ? Rational.ofDouble(value) : Rational.intendedBy(value);
  }

  readonly lift = (value: NumberValue): SymbolicNumber => {
    if (typeof value !== "number") return value;
    return new SymbolicNumber(constant(this.rationalOf(value)), constant(Object.is(value, -0)), value, value);
  };

  union(cases: readonly Case[]): JsValue {
    return unionOf(cases, this.lift);
  }

  /** A finite number as an operand. Outside the time arithmetic, a timer's reading is a double like any other. */
  operand(value: NumberValue): SymbolicNumber {
    const number = this.lift(value);
    if (!number.isUnrounded || !this.isRounding) return number;
    return new SymbolicNumber(exact.nearest(number.term), number.isMinusZero, number.low, number.high);
  }

  /** A result, as a plain number if it is one. */
  number(term: Expr, isMinusZero: Expr, [low, high]: Interval): NumberValue {
    const double = term.rational?.toDouble() ?? NaN;
    if (Number.isFinite(double) && this.rationalOf(double).compare(term.rational!) === 0) {
      if (double !== 0) return double;
      if (isMinusZero.value !== undefined) return isMinusZero.value ? -0 : 0;
    }
    const sign = low > 0 || high < 0 ? FALSE : isMinusZero;
    return new SymbolicNumber(
      term,
      sign,
      low,
      high,
      this.kind === "doubles" && !this.isRounding && term.sort === "Real",
    );
  }

  apply(operator: NumberOperator, a: NumberValue, b: NumberValue): JsValue {
    if (typeof a === "number" && typeof b === "number") {
      const result = ON_DOUBLES[operator](a, b);
      const isWhole = operator !== "/" && [a, b, result].every(Number.isSafeInteger);
      if (this.isRounding || isWhole) return result;
    }
    if (!this.isRounding)
      this.hasInexactConstant ||=
        [a, b].some((x) => typeof x === "number" && isInexact(x)) ||
        (operator === "/" && typeof a === "number" && typeof b === "number");
    if (operator === "-") return this.apply("+", a, negated(b));
    const [x, y] = [a, b].map((each) => (isFiniteNumber(each) ? this.operand(each) : each));
    if (typeof x === "number" || typeof y === "number") {
      if (operator === "%" && typeof x !== "number" && !Number.isNaN(y)) return a;
      return this.bySigns(operator, x!, y!);
    }
    if (operator === "+" || operator === "*") return this.finite(operator, x!, y!);
    const byZero = isZero(y!);
    if (byZero === TRUE) return operator === "%" ? NaN : this.bySigns("/", x!, y!);
    const result = operator === "%" ? this.remainder(x!, y!) : this.finite("/", x!, y!);
    if (byZero === FALSE) return result;
    const infinite = this.union([
      [isZero(x!), NaN],
      [and(not(isZero(x!)), iff(isBelowZero(x!), y!.isMinusZero)), Infinity],
      [and(not(isZero(x!)), not(iff(isBelowZero(x!), y!.isMinusZero))), -Infinity],
    ]);
    return this.union([
      [byZero, operator === "%" ? NaN : infinite],
      [not(byZero), result],
    ]);
  }

  /** `a <= b`, or `a < b` if it is strict. */
  order(a: NumberValue, b: NumberValue, isStrict: boolean): Expr {
    if ((typeof a === "number" && typeof b === "number") || !isFiniteNumber(a) || !isFiniteNumber(b)) {
      const [x, y] = [typeof a === "number" ? a : 0, typeof b === "number" ? b : 0];
      return constant(isStrict ? x < y : x <= y);
    }
    const [x, y] = this.compared(a, b);
    if (x.high < y.low) return TRUE;
    if (x.low > y.high) return FALSE;
    if (isStrict ? x.low === y.high : x.high === y.low) return constant(!isStrict);
    return isStrict ? exact.below(x.term, y.term) : exact.atMost(x.term, y.term);
  }

  /** `a === b`. */
  equal(a: NumberValue, b: NumberValue): Expr {
    if (typeof a === "number" && typeof b === "number") return constant(a === b);
    if (!isFiniteNumber(a) || !isFiniteNumber(b)) return FALSE;
    const [x, y] = this.compared(a, b);
    return x.high < y.low || x.low > y.high ? FALSE : exact.equal(x.term, y.term);
  }

  /** `Object.is(a, b)`. */
  same(a: NumberValue, b: NumberValue): Expr {
    if (!isFiniteNumber(a) || !isFiniteNumber(b)) return constant(Object.is(a, b));
    const [x, y] = [this.operand(a), this.operand(b)];
    return and(this.equal(a, b), or(not(isZero(x)), iff(x.isMinusZero, y.isMinusZero)));
  }

  private compared(a: NumberValue, b: NumberValue): [SymbolicNumber, SymbolicNumber] {
    const [x, y] = [this.operand(a), this.operand(b)];
    if (this.isRounding) this.comparisons.push([x.term, y.term]);
    return [x, y];
  }

  /** For an operation whose result depends only on the signs of its finite operands. */
  private bySigns(operator: NumberOperator, a: NumberValue, b: NumberValue): JsValue {
    const representatives = (value: NumberValue): Case<number>[] => {
      if (typeof value === "number") return [[TRUE, value]];
      const [zero, negative] = [isZero(value), isBelowZero(value)];
      return [
        [and(zero, value.isMinusZero), -0],
        [and(zero, not(value.isMinusZero)), 0],
        [and(not(zero), negative), -1],
        [and(not(zero), not(negative)), 1],
      ];
    };
    const results = representatives(a).flatMap(([first, x]) =>
      representatives(b).map(([second, y]): Case => [and(first, second), ON_DOUBLES[operator](x, y)]),
    );
    return this.union(results.filter(([guard]) => guard !== FALSE));
  }

  /** The remainder of two doubles is a double, so it is never rounded. */
  private remainder(a: SymbolicNumber, b: SymbolicNumber): NumberValue {
    const quotient = exact.divide(a.term, b.term);
    const whole = a.low >= 0 && b.low >= 0 ? exact.floor(quotient) : truncated(quotient);
    const term = exact.subtract(a.term, exact.multiply(b.term, whole));
    const size = Math.max(-b.low, b.high, 1) - (term.sort === "Int" ? 1 : 0);
    const bounds = [Math.max(Math.min(a.low, 0), -size), Math.min(Math.max(a.high, 0), size)] as const;
    return this.number(term, hasMinusSign(a), bounds);
  }

  private finite(operator: "+" | "*" | "/", a: SymbolicNumber, b: SymbolicNumber): JsValue {
    const term = { "+": exact.add, "*": exact.multiply, "/": exact.divide }[operator](a.term, b.term);
    const isMinusZero =
      operator === "+"
        ? and(a.isMinusZero, b.isMinusZero, isZero(a))
        : not(iff(hasMinusSign(a), hasMinusSign(b)));

    if (operator !== "/" && a.term.sort === "Int" && b.term.sort === "Int") {
      const [low, high] = resultBounds(operator, [a.low, a.high], [b.low, b.high]);
      const isHuge = [low, high, a.low, a.high, b.low, b.high].some(
        (bound) => Number.isFinite(bound) && Math.abs(bound) >= MAX_WHOLE,
      );
      if (!isHuge) {
        this.assumesSafeIntegers ||= this.isRounding && !Number.isFinite(high - low);
        return this.number(term, isMinusZero, [low, high]);
      }
    }
    if (!this.isRounding) return this.number(term, isMinusZero, signBounds(operator, a, b));

    this.assumesSafeIntegers ||= [a, b].some(
      (x) => x.term.sort === "Int" && !Number.isFinite(x.high - x.low),
    );
    const [low, high] = resultBounds(operator, boundsAsReal(a, true), boundsAsReal(b, true));
    const rounded = isRepresentable(operator, a.term, b.term) ? term : exact.nearest(term);
    if (rounded.operator === "nearest" && rounded !== term) this.operands.set(rounded, [a.term, b.term]);
    const tooHigh = high === Infinity ? exact.atMost(OVERFLOW, term) : FALSE;
    const tooLow = low === -Infinity ? exact.atMost(term, exact.negate(OVERFLOW)) : FALSE;
    const clamp = (bound: number) => Math.max(-Number.MAX_VALUE, Math.min(bound, Number.MAX_VALUE));
    return this.union([
      [tooHigh, Infinity],
      [and(not(tooHigh), tooLow), -Infinity],
      [and(not(tooHigh), not(tooLow)), this.number(rounded, isMinusZero, [clamp(low), clamp(high)])],
    ]);
  }
}

/** Adding 0, and scaling up by a power of two, lose no digits. */
function isRepresentable(operator: "+" | "*" | "/", a: Expr, b: Expr): boolean {
  const isPowerOfTwo = ({ rational }: Expr) =>
    rational !== undefined && /^-?10*$/.test(rational.numerator.toString(2));
  if (operator === "+") return a.rational?.sign === 0 || b.rational?.sign === 0;
  if (operator === "/") return b.key === exact.ONE.key;
  return [a, b].some((factor) => factor.sort === "Int" && isPowerOfTwo(factor));
}
