// Builds terms of exact arithmetic. Nothing here rounds but `nearest`.
import { iff, ite, not } from "./boolean.js";
import { Rational } from "./rational.js";
import { apply, constant, exactly, type Sort, type Expr, TRUE } from "./term.js";

export const ZERO = /* @__PURE__ */ exactly(0);
export const ONE = /* @__PURE__ */ exactly(1);
const MINUS_ONE = /* @__PURE__ */ exactly(-1);

const commonSort = (a: Expr, b: Expr): Sort => (a.sort === b.sort ? a.sort : "Real");

/** Constants first, so that `a + b` and `b + a` are one term. */
const ordered = (a: Expr, b: Expr): [Expr, Expr] =>
  a.rational || (!b.rational && a.id < b.id) ? [a, b] : [b, a];

export function add(left: Expr, right: Expr): Expr {
  const [a, b] = ordered(left, right);
  if (a.rational && b.rational) return constant(a.rational.plus(b.rational));
  return a.rational?.sign === 0 ? b : apply("add", commonSort(a, b), [a, b]);
}

export function multiply(left: Expr, right: Expr): Expr {
  const [a, b] = ordered(left, right);
  if (a.rational) {
    if (b.rational) return constant(a.rational.times(b.rational));
    if (a.rational.sign === 0) return a;
    if (a.key === ONE.key) return b;
    if (b.operator === "multiply" && b.args[0]!.rational)
      return multiply(multiply(a, b.args[0]!), b.args[1]!);
  }
  return apply("multiply", commonSort(a, b), [a, b]);
}

export const negate = (a: Expr) => multiply(MINUS_ONE, a);

export const subtract = (a: Expr, b: Expr) => (a === b ? ZERO : add(a, negate(b)));

/** Its value is unspecified where `b` is zero. */
export function divide(a: Expr, b: Expr): Expr {
  if (b.rational?.sign === 0 || a.rational?.sign === 0) return ZERO;
  return b.rational ? multiply(constant(b.rational.inverse()), a) : apply("divide", "Real", [a, b]);
}

export function floor(a: Expr): Expr {
  if (a.sort === "Int") return a;
  return a.rational ? constant(a.rational.floor()) : apply("floor", "Int", [a]);
}

/** The nearest double. A number too large for one stays as it is: the caller checks for overflow. */
export function nearestDouble(value: Rational): Rational {
  const double = value.toDouble();
  return Number.isFinite(double) ? Rational.ofDouble(double) : value;
}

export const nearest = (a: Expr) =>
  a.rational ? constant(nearestDouble(a.rational)) : apply("nearest", a.sort, [a]);

export function atMost(a: Expr, b: Expr): Expr {
  if (a.rational && b.rational) return constant(a.rational.compare(b.rational) <= 0);
  return a === b ? TRUE : apply("atMost", "Bool", [a, b]);
}

export const below = (a: Expr, b: Expr) => not(atMost(b, a));

export function equal(a: Expr, b: Expr): Expr {
  if (a.sort === "Bool") return iff(a, b);
  if (a.key === b.key || (a.rational && b.rational)) return constant(a.key === b.key);
  return apply("equal", "Bool", ordered(a, b));
}

export const absolute = (a: Expr) => ite(atMost(ZERO, a), a, negate(a));

export const minimum = (a: Expr, b: Expr) => ite(atMost(a, b), a, b);
