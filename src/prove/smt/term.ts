// Formulas over booleans, integers and reals. Equal terms are one object, so a formula is a graph.
import { Rational } from "./rational.js";

export type Sort = "Bool" | "Int" | "Real";

export type Operator =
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

export type Constant = boolean | Rational;

/** What an opaque term stands for. */
export interface OpaqueFunction {
  readonly name: string;
  readonly compute: (args: readonly Constant[]) => Constant;
}

let termCount = 0;

export class Term {
  /** Larger than that of every argument. */
  readonly id = termCount++;
  /** Equal for equal terms. Numeric constants are the only terms that may exist twice. */
  readonly key: string;
  /** The terms whose newest argument this is. With no global table, a proof's terms are collected with it. */
  parents: Map<string, Term> | undefined;

  constructor(
    readonly operator: Operator,
    readonly sort: Sort,
    readonly args: readonly Term[],
    readonly value?: Constant,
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

export const TRUE = /* @__PURE__ */ new Term("constant", "Bool", [], true);
export const FALSE = /* @__PURE__ */ new Term("constant", "Bool", [], false);

export function constant(value: Constant): Term {
  if (typeof value === "boolean") return value ? TRUE : FALSE;
  return new Term("constant", value.isInteger ? "Int" : "Real", [], value);
}

export const exactly = (value: number) => constant(Rational.ofDouble(value));

export const variable = (sort: Sort) => new Term("variable", sort, []);

/** Makes a term as it is, without simplifying it. */
export function apply(operator: Operator, sort: Sort, args: readonly Term[], opaque?: OpaqueFunction): Term {
  let newest: Term | undefined;
  let key = opaque?.name ?? operator;
  for (const arg of args) {
    key += ` ${arg.key}`;
    if (arg.value === undefined && (!newest || arg.id > newest.id)) newest = arg;
  }
  const parents = newest && (newest.parents ??= new Map());
  const term = parents?.get(key) ?? new Term(operator, sort, args, undefined, opaque);
  parents?.set(key, term);
  return term;
}

/** Every term that the roots are made of, each after its arguments. */
export function subterms(roots: Iterable<Term>, descends = (_term: Term) => true): Term[] {
  const found = new Set(roots);
  for (const term of found) if (descends(term)) for (const arg of term.args) found.add(arg);
  return [...found].sort((a, b) => a.id - b.id);
}
