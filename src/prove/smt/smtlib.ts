// Writes terms in SMT-LIB, the solver's language, and reads the values in its answers.
import { Rational } from "./rational.js";
import { type ExprValue, type Sort, subterms, type Expr } from "./term.js";

export function printConstant(value: ExprValue, sort: Sort): string {
  if (typeof value === "boolean") return String(value);
  const { numerator, denominator, sign } = value;
  const size = sign < 0 ? -numerator : numerator;
  const text = sort === "Int" ? `${size}` : value.isInteger ? `${size}.0` : `(/ ${size}.0 ${denominator}.0)`;
  return sign < 0 ? `(- ${text})` : text;
}

const SYMBOLS: Record<string, string> = { atMost: "<=", equal: "=", add: "+", multiply: "*", divide: "/" };

/**
 * Prints terms with `let`, so that shared parts appear once. Give each copy of a formula in one solver a
 * `nameOf` of its own: it names the variables.
 */
export class SmtPrinter {
  constructor(private readonly nameOf: (free: Expr) => string) {}

  print(root: Expr, sort: Sort = root.sort): string {
    const layers: string[][] = [];
    const depths = new Map<Expr, number>();
    for (const term of subterms([root], (part) => !part.isFree)) {
      if (term.isFree || term.value !== undefined) continue;
      const depth = term.args.reduce((deepest, arg) => Math.max(deepest, (depths.get(arg) ?? -1) + 1), 0);
      depths.set(term, depth);
      (layers[depth] ??= []).push(`(${this.reference(term)} ${this.definition(term)})`);
    }
    const bindings = layers.map((layer) => `(let (${layer.join("")}) `).join("");
    return bindings + this.reference(root, sort) + ")".repeat(layers.length);
  }

  private reference(term: Expr, sort: Sort = term.sort): string {
    if (term.value !== undefined) return printConstant(term.value, sort);
    const name = term.isFree ? this.nameOf(term) : term.key;
    return term.sort === "Int" && sort === "Real" ? `(to_real ${name})` : name;
  }

  private definition({ operator, sort, args }: Expr): string {
    if (operator === "floor") return this.floorOf(args[0]!);
    const isMixed = sort === "Real" || args.some((arg) => arg.sort === "Real");
    const operands = args.map((arg) =>
      this.reference(arg, isMixed && arg.sort === "Int" ? "Real" : arg.sort),
    );
    return `(${SYMBOLS[operator] ?? operator} ${operands.join(" ")})`;
  }

  /** The solver is much better at integer division than at mixing integers with reals. */
  private floorOf(term: Expr): string {
    const [factor, whole] = term.operator === "multiply" ? term.args : [];
    if (!factor?.rational || whole?.sort !== "Int") return `(to_int ${this.reference(term)})`;
    const { numerator, denominator } = factor.rational;
    return `(div (* ${printConstant(Rational.of(numerator), "Int")} ${this.reference(whole)}) ${denominator})`;
  }
}

export type SExpression = string | SExpression[];

export function parseExpression(text: string): SExpression {
  const open: SExpression[][] = [[]];
  for (const [token] of text.matchAll(/[()]|[^\s()]+/g)) {
    if (token === "(") open.push([]);
    else {
      const item = token === ")" ? open.pop()! : token;
      open.at(-1)!.push(item);
    }
  }
  return open[0]![0] ?? [];
}

/** An irrational value comes as a decimal that ends in `?`, and is read as that approximation. */
export function readConstant(expression: SExpression): ExprValue {
  if (expression === "true" || expression === "false") return expression === "true";
  if (typeof expression === "string") return Rational.ofDecimal(expression.replace("?", ""));
  const [a, b] = expression.slice(1).map(readConstant) as [Rational, Rational];
  return expression[0] === "-" ? a.times(Rational.of(-1n)) : a.times(b.inverse());
}
