import { UsageError } from "../support/errors.js";
import { throwInvalidArgument, throwUsageError } from "../support/arguments.js";
import { Branded } from "../support/brand.js";
import { UNBOUNDED, type Span } from "./window.js";

const FUTURE = ["next", "eventually", "always", "until"] as const;
const PAST = ["previously", "once", "historically", "since"] as const;

export type Operator =
  | "predicate"
  | "inside"
  | "rule"
  | "not"
  | "and"
  | "or"
  | "implies"
  | (typeof FUTURE)[number]
  | (typeof PAST)[number];

/** The operators whose operands are all judged on the same tick. */
export const CONNECTIVES: ReadonlySet<Operator> = new Set(["rule", "not", "and", "or", "implies"]);

/** The user's function. It takes a tick, or for "inside" the bound names and then the tick. */
export type Predicate = (first: unknown, second?: unknown) => unknown;

/** The key under which a tick holds the names that it bound, if a formula uses `inside`. */
export const BOUND_NAMES = Symbol("bound names");

interface Details {
  readonly span?: Span;
  readonly name?: string;
  readonly predicate?: Predicate;
}

// Functions that walk a formula are recursive, so its depth is limited.
const MAX_DEPTH = 500;
const MAX_SIZE = 100_000;

const MAX_TEXT = 300;

/** A formula as it was written. */
export class Syntax extends Branded {
  readonly span: Span;
  /** Set if the operator is "rule". */
  readonly name: string | undefined;
  /** Set if the operator is "predicate" or "inside". */
  readonly predicate: Predicate | undefined;
  // Each of these is true if it is true of any part.
  readonly hasFuture: boolean;
  readonly hasPast: boolean;
  readonly needsClock: boolean;
  readonly usesNames: boolean;
  /**
   * The largest finite bound of any window in seconds. The formula cannot tell apart gaps between ticks that
   * are longer than this.
   */
  readonly horizon: number;
  private readonly depth: number;
  private readonly size: number;

  constructor(
    readonly operator: Operator,
    readonly operands: readonly Syntax[],
    { span = UNBOUNDED, name, predicate }: Details = {},
  ) {
    super();
    const isPast = PAST.some((past) => past === operator);
    this.span = span;
    this.name = name;
    this.predicate = predicate;
    this.hasFuture = FUTURE.some((future) => future === operator) || operands.some((f) => f.hasFuture);
    this.hasPast = isPast || operands.some((f) => f.hasPast);
    this.needsClock = span.inSeconds || operands.some((f) => f.needsClock);
    this.usesNames = operator === "inside" || operands.some((f) => f.usesNames);
    const end = span.high < Infinity ? span.high : span.low;
    this.horizon = operands.reduce((latest, f) => Math.max(latest, f.horizon), span.inSeconds ? end : 0);
    this.depth = operands.reduce((deepest, f) => Math.max(deepest, f.depth + 1), 0);
    this.size = operands.reduce((sum, f) => sum + f.size, 1);
    if (isPast && this.hasFuture)
      throwUsageError(
        `${operator}() speaks of the past, so it cannot hold next, eventually, always or until: move that outside`,
      );
    if (this.depth > MAX_DEPTH)
      throw new UsageError(
        "term-too-deep",
        `a formula nests at most ${MAX_DEPTH} deep: use a window, or give and() and or() many operands`,
      );
    if (this.size > MAX_SIZE)
      throw new UsageError(
        "term-too-large",
        "a formula may have at most 100,000 parts, and a part used twice counts twice: split it",
      );
    Object.freeze(this);
  }

  /** Its text, with named parts shown by name. */
  override toString(): string {
    const text = this.fullText();
    return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text;
  }

  /** The same, for a line of its own, where a name needs no quotes. */
  get title(): string {
    return this.name ?? this.toString();
  }

  private fullText(): string {
    const { operator, operands, name, predicate, span } = this;
    if (predicate) {
      const text = predicate.name || String(predicate).replaceAll(/\s+/g, " ");
      return operator === "inside" ? `inside(${text})` : text;
    }
    if (name !== undefined) return JSON.stringify(name);
    const parts = operands.map(String);
    if (span !== UNBOUNDED && operator !== "next" && operator !== "previously") {
      const bounds = span.low === 0 ? span.high : `[${span.low}, ${span.high}]`;
      parts.push(`{ ${span.inSeconds ? "seconds" : "ticks"}: ${bounds} }`);
    }
    return `${operator}(${parts.join(", ")})`;
  }
}

export function syntaxOf(where: string, formula: unknown): Syntax {
  if (formula instanceof Syntax) return formula;
  if (typeof formula !== "function") throwInvalidArgument(where, "a formula or a predicate", formula);
  return new Syntax("predicate", [], { predicate: formula as Predicate });
}

/** For the functions that see only a tick's inputs and outputs. */
export function refuseInside(where: string, formula: Syntax): void {
  if (formula.usesNames)
    throwUsageError(
      `${where} cannot see the names that inside() reads: write the value to an output, or use verify(), falsify() or prove()`,
    );
}

/** The leaves of a formula that call a function of the user's, each once. */
export function predicatesIn(formula: Syntax): Syntax[] {
  const parts = new Set([formula]);
  for (const part of parts) for (const operand of part.operands) parts.add(operand);
  return [...parts].filter(({ predicate }) => predicate);
}

/** The source of all the predicates of a formula. */
export const predicateText = (formula: Syntax) =>
  predicatesIn(formula)
    .map(({ predicate }) => String(predicate))
    .join("\n");

/** The formula without the `rule` names around it. */
export const unnamed = (f: Syntax): Syntax => (f.operator === "rule" ? unnamed(f.operands[0]!) : f);
