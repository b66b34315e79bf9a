// Computes the value of a term from the values of its variables.
import { nearestDouble } from "./numeric.js";
import type { Rational } from "./rational.js";
import type { ExprValue, Expr } from "./term.js";

/** Thrown for a term that depends on a variable with no value. */
export class UnassignedVariable extends Error {}

export class Valuation {
  private readonly values: Map<Expr, ExprValue>;

  constructor(assignment: Iterable<readonly [Expr, ExprValue]>) {
    this.values = new Map(assignment);
  }

  /** Every value that has been given or computed so far. */
  get seen(): Iterable<ExprValue> {
    return this.values.values();
  }

  of(term: Expr): ExprValue {
    let value = term.value ?? this.values.get(term);
    if (value === undefined) this.values.set(term, (value = this.compute(term)));
    return value;
  }

  isTrue(term: Expr): boolean {
    return this.of(term) === true;
  }

  rational(term: Expr): Rational {
    return this.of(term) as Rational;
  }

  private compute({ operator, args, opaque }: Expr): ExprValue {
    const [a, b, c] = args as [Expr, Expr, Expr];
    switch (operator) {
      case "not":
        return !this.of(a);
      case "and":
        return args.every((arg) => this.of(arg));
      case "ite":
        return this.of(this.of(a) ? b : c);
      case "atMost":
        return this.rational(a).compare(this.rational(b)) <= 0;
      case "equal":
        return this.rational(a).compare(this.rational(b)) === 0;
      case "add":
        return this.rational(a).plus(this.rational(b));
      case "multiply":
        return this.rational(a).times(this.rational(b));
      case "divide": {
        const divisor = this.rational(b);
        return divisor.sign === 0 ? divisor : this.rational(a).times(divisor.inverse());
      }
      case "floor":
        return this.rational(a).floor();
      case "nearest":
        return nearestDouble(this.rational(a));
      case "opaque":
        return opaque!.compute(args.map((arg) => this.of(arg)));
      default:
        throw new UnassignedVariable();
    }
  }
}
