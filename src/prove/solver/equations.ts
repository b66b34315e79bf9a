// A guess at the linear equations between numbers, such as that two accounts add up to a fixed total (Karr's analysis).
import { allOf, implies } from "../smt/boolean.js";
import type { Valuation } from "../smt/evaluate.js";
import { add, equal, multiply, ONE, ZERO } from "../smt/numeric.js";
import { Rational } from "../smt/rational.js";
import { constant, type Expr } from "../smt/term.js";

export class Equations {
  /** The numbers, and 1 for the constant part. */
  private readonly quantities: readonly Expr[];
  /** Each row has a factor for each quantity, and says that the products add up to 0. */
  private rows: Rational[][];

  constructor(
    private readonly condition: Expr,
    numbers: readonly Expr[],
  ) {
    this.quantities = [...numbers, ONE];
    this.rows = this.quantities.map((_, row) =>
      this.quantities.map((__, column) => Rational.of(row === column ? 1n : 0n)),
    );
  }

  get term(): Expr {
    const equations = this.rows.map((row) => {
      // Whole factors keep an equation between integers among the integers.
      const scale = row.reduce(
        (product, factor) => product.times(Rational.of(factor.times(product).denominator)),
        Rational.of(1n),
      );
      const products = row.map((factor, index) =>
        multiply(constant(factor.times(scale)), this.quantities[index]!),
      );
      return equal(products.reduce(add), ZERO);
    });
    return implies(this.condition, allOf(equations));
  }

  /** One step of Gaussian elimination: an equation that the state breaks is dropped, and used to mend the others. */
  admit(state: Valuation): boolean {
    if (this.rows.length === 0 || !state.isTrue(this.condition)) return false;
    const sums = this.rows.map((row) =>
      row.reduce(
        (sum, factor, index) => sum.plus(factor.times(state.rational(this.quantities[index]!))),
        Rational.of(0n),
      ),
    );
    const pivot = sums.findIndex(({ sign }) => sign !== 0);
    if (pivot < 0) return false;
    const [dropped, step] = [this.rows[pivot]!, sums[pivot]!.inverse().times(Rational.of(-1n))];
    this.rows = this.rows
      .map((row, index) =>
        row.map((factor, column) => factor.plus(dropped[column]!.times(step).times(sums[index]!))),
      )
      .filter((_, index) => index !== pivot);
    return true;
  }
}
