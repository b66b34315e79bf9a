// What the solver is told about doubles, as properties of real doubles.
import fc from "fast-check";
import { expect, test } from "vitest";
import { Valuation } from "../../dist/prove/smt/evaluate.js";
import { nearest } from "../../dist/prove/smt/numeric.js";
import { Rational } from "../../dist/prove/smt/rational.js";
import { exactly, variable } from "../../dist/prove/smt/term.js";
import { errorBound, monotonicity, wholeNumbersAreExact } from "../../dist/prove/system/rounding.js";
import { OVERFLOW } from "../../dist/prove/values/arithmetic.js";
import { RANGES } from "../../dist/prove/values/math.js";
import { CORNERS } from "../helpers/symbolic.js";

const often = { numRuns: 5 * fc.readConfigureGlobal().numRuns };

const double = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.integer({ min: -1000, max: 1000 }).map((n) => n / 10),
  fc.constantFrom(...CORNERS.filter(Number.isFinite)),
);

/** An operation on two doubles, with its exact result and the one that the engine gives. */
const operation = fc
  .tuple(double, fc.constantFrom("+", "*", "/"), double)
  .filter(([, operator, b]) => operator !== "/" || b !== 0)
  .map(([a, operator, b]) => {
    const [x, y] = [a, b].map((each) => Rational.ofDouble(each));
    if (operator === "+") return { operator, exact: x.plus(y), result: a + b };
    return operator === "*"
      ? { operator, exact: x.times(y), result: a * b }
      : { operator, exact: x.times(y.inverse()), result: a / b };
  });
const finiteOperation = operation.filter(({ result }) => Number.isFinite(result));

/** A rounded term, with the values that make it stand for the engine's result. */
function rounding({ exact, result }, sort = "Real") {
  const before = variable(sort);
  const after = nearest(before);
  return [
    after,
    [
      [before, exact],
      [after, Rational.ofDouble(result)],
    ],
  ];
}

test("a result overflows exactly when it reaches the threshold, and is otherwise the nearest double", () => {
  fc.assert(
    fc.property(operation, ({ exact, result }) => {
      const size = exact.times(Rational.of(BigInt(exact.sign)));
      expect(size.compare(OVERFLOW.rational) >= 0).toBe(!Number.isFinite(result));
      expect(exact.toDouble() + 0).toBe(result + 0);
    }),
    often,
  );
  expect(Number.MAX_VALUE + 2 ** 970).toBe(Infinity);
  expect(Rational.ofDouble(Number.MAX_VALUE).plus(Rational.ofDouble(2 ** 970))).toEqual(OVERFLOW.rational);
});

test("the error bound", () => {
  fc.assert(
    fc.property(finiteOperation, (each) => {
      const [rounded, values] = rounding(each);
      return new Valuation(values).isTrue(errorBound(rounded, each.operator === "+"));
    }),
    often,
  );
});

test("the error bound is tight enough to reject a result that is two doubles off", () => {
  const [rounded, values] = rounding({ exact: Rational.of(3n, 2n), result: 1.5 + 2 ** -51 });
  expect(new Valuation(values).isTrue(errorBound(rounded, false))).toBe(false);
});

test("rounding never passes a double, or another rounding", () => {
  fc.assert(
    fc.property(
      finiteOperation,
      finiteOperation,
      fc.integer({ min: -2, max: 2 }),
      (first, second, offset) => {
        const [[a, ofA], [b, ofB]] = [rounding(first), rounding(second)];
        const neighbour = first.result * (1 + offset * 2 ** -52);
        const others = [b, exactly(Number.isFinite(neighbour) ? neighbour : 0)];
        return others.every((other) => new Valuation([...ofA, ...ofB]).isTrue(monotonicity(a, other)));
      },
    ),
    often,
  );
});

test("whole numbers are exact up to 2⁵³", () => {
  fc.assert(
    fc.property(fc.maxSafeInteger(), fc.integer({ min: -3, max: 3 }), (a, b) => {
      const [rounded, values] = rounding({ exact: Rational.of(BigInt(a) * BigInt(b)), result: a * b }, "Int");
      return new Valuation(values).isTrue(wholeNumbersAreExact(rounded));
    }),
    often,
  );
});

test("a square is a product, and a remainder is exact", () => {
  fc.assert(
    fc.property(double, double.filter(Boolean), (a, b) => {
      expect([a ** 2, Math.pow(a, 2)]).toEqual([a * a, a * a]);
      const [x, y] = [a, b].map((each) => Rational.ofDouble(Math.abs(each)));
      const rest = x.plus(x.times(y.inverse()).floor().times(y).times(Rational.of(-1n)));
      expect(Rational.ofDouble(Math.abs(a % b))).toEqual(rest);
    }),
    often,
  );
});

test.each(Object.keys(RANGES))("the ranges of Math.%s", (name) => {
  for (const [min, max, low, high] of RANGES[name])
    fc.assert(
      fc.property(
        fc.oneof(fc.constantFrom(min, max), fc.double({ min, max, noNaN: true })),
        (x) => Math[name](x) >= low && Math[name](x) <= high,
      ),
    );
});

test("a literal in exact arithmetic is the fraction that was meant, and rounds back to itself", () => {
  expect([0.1, 1 / 60, -2.5, 1e-7].map((x) => String(Rational.intendedBy(x)))).toEqual([
    "1/10",
    "1/60",
    "-5/2",
    "1/10000000",
  ]);
  fc.assert(
    fc.property(double, (x) => Rational.intendedBy(x).toDouble() === x),
    often,
  );
});
