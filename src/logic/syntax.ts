import { UsageError } from "../support/errors.js";
import { throwInvalidArgument, throwUsageError } from "../support/arguments.js";
import { Branded } from "../support/brand.js";
import { ENDLESS, type Span } from "./window.js";

const FUTURE = ["next", "eventually", "always", "until"] as const;
const PAST = ["previously", "once", "historically", "since"] as const;

export type Operator =
  "test" | "rule" | "not" | "and" | "or" | "implies" | (typeof FUTURE)[number] | (typeof PAST)[number];

export type Test = (tick: unknown) => unknown;

interface Details {
  readonly span?: Span;
  readonly name?: string;
  readonly test?: Test;
}

// Walks over a formula use the call stack.
const MAX_DEPTH = 500;
const MAX_SIZE = 100_000;

const MAX_TEXT = 300;

/** A formula as it was written. */
export class Syntax extends Branded {
  readonly span: Span;
  /** Of a `rule`. */
  readonly name: string | undefined;
  /** Of a `test`. */
  readonly test: Test | undefined;
  // Each of these is true if it is true of any part.
  readonly looksAhead: boolean;
  readonly looksBack: boolean;
  readonly needsClock: boolean;
  /** The latest end of a window in seconds, but for `Infinity`. Longer gaps between ticks are all alike. */
  readonly horizon: number;
  private readonly depth: number;
  private readonly size: number;

  constructor(
    readonly operator: Operator,
    readonly operands: readonly Syntax[],
    { span = ENDLESS, name, test }: Details = {},
  ) {
    super();
    const isPast = PAST.some((past) => past === operator);
    this.span = span;
    this.name = name;
    this.test = test;
    this.looksAhead = FUTURE.some((future) => future === operator) || operands.some((f) => f.looksAhead);
    this.looksBack = isPast || operands.some((f) => f.looksBack);
    this.needsClock = span.inSeconds || operands.some((f) => f.needsClock);
    const end = span.high < Infinity ? span.high : span.low;
    this.horizon = operands.reduce((latest, f) => Math.max(latest, f.horizon), span.inSeconds ? end : 0);
    this.depth = operands.reduce((deepest, f) => Math.max(deepest, f.depth + 1), 0);
    this.size = operands.reduce((sum, f) => sum + f.size, 1);
    if (isPast && this.looksAhead)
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
    const text = this.spelt();
    return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text;
  }

  /** The same, for a line of its own, where a name needs no quotes. */
  get title(): string {
    return this.name ?? this.toString();
  }

  private spelt(): string {
    const { operator, operands, name, test, span } = this;
    if (test) return test.name || String(test).replaceAll(/\s+/g, " ");
    if (name !== undefined) return JSON.stringify(name);
    const parts = operands.map(String);
    if (span !== ENDLESS && operator !== "next" && operator !== "previously") {
      const bounds = span.low === 0 ? span.high : `[${span.low}, ${span.high}]`;
      parts.push(`{ ${span.inSeconds ? "seconds" : "ticks"}: ${bounds} }`);
    }
    return `${operator}(${parts.join(", ")})`;
  }
}

export function syntaxOf(where: string, formula: unknown): Syntax {
  if (formula instanceof Syntax) return formula;
  if (typeof formula !== "function") throwInvalidArgument(where, "a formula or a predicate", formula);
  return new Syntax("test", [], { test: formula as Test });
}

/** What a formula is under its names. */
export const unnamed = (f: Syntax): Syntax => (f.operator === "rule" ? unnamed(f.operands[0]!) : f);
