// Formulas over booleans, integers and reals. Equal terms are one object, so a formula is a graph.
import { Rational } from "./rational.js";

export type Sort = "Bool" | "Int" | "Real";

export type ExprOperator =
  | "constant"
  | "variable"
  | "not"
  | "and"
  | "ite"
  | "atMost"
  | "equal"
  | "add"
  | "multiply"
  | "divide"
  | "floor"
  /** The double nearest to its argument. The solver knows it only through the rounding axioms. */
  | "nearest"
  /** A function of which the solver knows only some facts, such as `Math.exp`. */
  | "opaque";

export type ExprValue = boolean | Rational;

/** What an opaque term stands for. */
export interface OpaqueFunction {
  readonly name: string;
  readonly compute: (args: readonly ExprValue[]) => ExprValue;
}

let termCount = 0;

export class Expr {
  /** Larger than that of every argument. */
  readonly id = termCount++;
  /** Equal for equal terms. Numeric constants are the only terms that may exist twice. */
  readonly key: string;
  /** The terms whose newest argument this is. With no global table, a proof's terms are collected with it. */
  parents: Map<string, Expr> | undefined;

  constructor(
    readonly operator: ExprOperator,
    readonly sort: Sort,
    readonly args: readonly Expr[],
    readonly value?: ExprValue,
    readonly opaque?: OpaqueFunction,
  ) {
    this.key = value === undefined ? `t${this.id}` : String(value);
  }

  /** The value of a numeric constant. */
  get rational(): Rational | undefined {
    return typeof this.value === "object" ? this.value : undefined;
  }

  /** Whether the solver sees it as a variable. */
  get isFree(): boolean {
    return this.operator === "variable" || this.operator === "nearest" || this.operator === "opaque";
  }
}

export const TRUE = /* @__PURE__ */ new Expr("constant", "Bool", [], true);
export const FALSE = /* @__PURE__ */ new Expr("constant", "Bool", [], false);

export function constant(value: ExprValue): Expr {
  if (typeof value === "boolean") return value ? TRUE : FALSE;
  return new Expr("constant", value.isInteger ? "Int" : "Real", [], value);
}

export const exactly = (value: number) => constant(Rational.ofDouble(value));

export const variable = (sort: Sort) => new Expr("variable", sort, []);

/** Makes a term as it is, without simplifying it. */
export function apply(
  operator: ExprOperator,
  sort: Sort,
  args: readonly Expr[],
  opaque?: OpaqueFunction,
): Expr {
  let newest: Expr | undefined;
  let key = opaque?.name ?? operator;
  for (const arg of args) {
    key += ` ${arg.key}`;
    if (arg.value === undefined && (!newest || arg.id > newest.id)) newest = arg;
  }
  const parents = newest && (newest.parents ??= new Map());
  const term = parents?.get(key) ?? new Expr(operator, sort, args, undefined, opaque);
  parents?.set(key, term);
  return term;
}

/** Every term that the roots are made of, each after its arguments. */
export function subterms(roots: Iterable<Expr>, descends = (_term: Expr) => true): Expr[] {
  const found = new Set(roots);
  for (const term of found) if (descends(term)) for (const arg of term.args) found.add(arg);
  return [...found].sort((a, b) => a.id - b.id);
}
