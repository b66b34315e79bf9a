// The parts of formulas that do not look ahead, and so have a value as soon as their tick has happened.
import { TickError } from "../support/errors.js";
import { describe, isObject } from "../support/values.js";
import { type Marks, NO_MARKS } from "./marks.js";
import { asSince, isRecalled, rebasedMarks, recall } from "./past.js";
import { Syntax } from "./syntax.js";
import type { Instant, Span } from "./window.js";

/** The value of a fact on a tick. It is `undefined` if it needs the outputs of a tick that threw. */
export type Truth = boolean | undefined;

/** The marks of each past operator. */
export type Memory = readonly Marks[];

type Reader = (tick: unknown) => boolean;

interface Past {
  readonly source: Syntax;
  readonly span: Span;
  readonly hold: Reader;
  readonly goal: Reader;
}

const yes = () => true;

/** A promise or a formula would count as true, and so make any rule hold. */
export function truthOf(result: unknown): boolean {
  if (typeof result === "function" || result instanceof Syntax || (isObject(result) && "then" in result))
    throw new TickError(
      "invalid-value",
      `a predicate gave ${result instanceof Syntax ? "a formula" : isObject(result) ? "a promise" : describe(result)}: it must give a boolean`,
    );
  return Boolean(result);
}

export class Present {
  /** The largest such parts. */
  readonly facts: Syntax[] = [];
  /** Inner operators come first. */
  readonly pasts: Past[] = [];
  /** The value of each fact, on the tick last sensed. */
  readonly truths: boolean[] = [];
  private readonly recalled: boolean[] = [];
  private readonly factReaders: Reader[] = [];
  private readonly readers = new Map<Syntax, Reader>();

  /** Gives the fact's index in `truths`. */
  add(fact: Syntax): number {
    this.factReaders.push(this.readerOf(fact));
    this.truths.push(false);
    return this.facts.push(fact) - 1;
  }

  blank(): Memory {
    return this.pasts.map(() => NO_MARKS);
  }

  /** Sets `truths` for a tick, and gives the memory after it. */
  sense(before: Memory, tick: unknown, now: Instant): Memory {
    const { pasts, recalled, factReaders, truths } = this;
    let changed: Marks[] | undefined;
    for (let index = 0; index < pasts.length; index++) {
      const { span, hold, goal } = pasts[index]!;
      const marks = recall(span, before[index]!, hold(tick), goal(tick), now);
      recalled[index] = isRecalled(span, marks, now);
      if (marks !== before[index]) (changed ??= before.slice())[index] = marks;
    }
    for (let index = 0; index < factReaders.length; index++) truths[index] = factReaders[index]!(tick);
    return changed ?? before;
  }

  rebased(memory: Memory, now: Instant): Memory {
    if (memory.length === 0) return memory;
    // After a tick that threw, each operator has two entries.
    return memory.map((marks, index) =>
      rebasedMarks(this.pasts[index % this.pasts.length]!.span, marks, now),
    );
  }

  /** Reads any part of a fact, on the tick last sensed. */
  readerOf(f: Syntax): Reader {
    let reader = this.readers.get(f);
    if (!reader) this.readers.set(f, (reader = this.compile(f)));
    return reader;
  }

  private compile(f: Syntax): Reader {
    const parts = f.operands.map((operand) => this.readerOf(operand));
    const [a, b] = parts as [Reader, Reader];
    switch (f.operator) {
      case "test": {
        const test = f.test!;
        return (tick) => {
          const result = test(tick);
          return typeof result === "boolean" ? result : truthOf(result);
        };
      }
      case "rule":
        return a;
      case "not":
        return (tick) => !a(tick);
      case "implies":
        return (tick) => !a(tick) || b(tick);
      case "and":
      case "or": {
        const decisive = f.operator === "or";
        return (tick) => {
          for (let index = 0; index < parts.length; index++)
            if (parts[index]!(tick) === decisive) return decisive;
          return !decisive;
        };
      }
      default: {
        const { hold, dual } = asSince(f);
        const goal = dual ? (tick: unknown) => !a(tick) : parts.at(-1)!;
        const index = this.pasts.push({ source: f, span: f.span, hold: hold ? a : yes, goal }) - 1;
        const { recalled } = this;
        recalled.push(false);
        return () => recalled[index] !== dual;
      }
    }
  }
}
