// Atoms are the largest parts of a formula that contain no future operator. Each has a value as soon as its
// tick has happened.
import { TickError } from "../support/errors.js";
import { describe, isObject } from "../support/values.js";
import { type InstantQueue, NO_INSTANTS } from "./instant-queue.js";
import { asSince, sinceHolds, rebasedWitnesses, advanceSince } from "./past.js";
import { BOUND_NAMES, Syntax } from "./syntax.js";
import type { Instant, Span } from "./window.js";

/** The value of an atom on a tick. It is `undefined` if it needs the outputs of a tick that threw. */
export type Truth = boolean | undefined;

/** The witnesses of each past operator: see past.ts. */
export type PastState = readonly InstantQueue[];

type Evaluator = (tick: unknown) => boolean;

interface PastOperator {
  readonly source: Syntax;
  readonly span: Span;
  readonly hold: Evaluator;
  readonly goal: Evaluator;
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

export class Atoms {
  /** The atoms, by index. */
  readonly formulas: Syntax[] = [];
  /** Inner operators come first. */
  readonly pastOperators: PastOperator[] = [];
  /** The value of each atom on the tick that was last evaluated. */
  readonly truths: boolean[] = [];
  private readonly pastTruths: boolean[] = [];
  private readonly atomEvaluators: Evaluator[] = [];
  private readonly evaluators = new Map<Syntax, Evaluator>();

  /** Gives the atom's index in `truths`. */
  add(atom: Syntax): number {
    this.atomEvaluators.push(this.evaluatorOf(atom));
    this.truths.push(false);
    return this.formulas.push(atom) - 1;
  }

  initialPast(): PastState {
    return this.pastOperators.map(() => NO_INSTANTS);
  }

  /** Sets `truths` for a tick, and returns the state of the past operators after it. */
  evaluate(before: PastState, tick: unknown, now: Instant): PastState {
    const { pastOperators, pastTruths, atomEvaluators, truths } = this;
    let changed: InstantQueue[] | undefined;
    for (let index = 0; index < pastOperators.length; index++) {
      const { span, hold, goal } = pastOperators[index]!;
      const instants = advanceSince(span, before[index]!, hold(tick), goal(tick), now);
      pastTruths[index] = sinceHolds(span, instants, now);
      if (instants !== before[index]) (changed ??= before.slice())[index] = instants;
    }
    for (let index = 0; index < atomEvaluators.length; index++) truths[index] = atomEvaluators[index]!(tick);
    return changed ?? before;
  }

  rebased(past: PastState, now: Instant): PastState {
    if (past.length === 0) return past;
    // After a tick that threw, each operator has two entries: see three-valued.ts.
    return past.map((instants, index) =>
      rebasedWitnesses(this.pastOperators[index % this.pastOperators.length]!.span, instants, now),
    );
  }

  /** Evaluates any part of an atom. Past operators give their value on the tick that was last evaluated. */
  evaluatorOf(f: Syntax): Evaluator {
    let evaluator = this.evaluators.get(f);
    if (!evaluator) this.evaluators.set(f, (evaluator = this.compile(f)));
    return evaluator;
  }

  private compile(f: Syntax): Evaluator {
    const parts = f.operands.map((operand) => this.evaluatorOf(operand));
    const [a, b] = parts as [Evaluator, Evaluator];
    switch (f.operator) {
      case "predicate": {
        const predicate = f.predicate!;
        return (tick) => {
          const result = predicate(tick);
          return typeof result === "boolean" ? result : truthOf(result);
        };
      }
      case "inside":
        return (tick) => truthOf(f.predicate!(Reflect.get(tick as object, BOUND_NAMES), tick));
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
        const index = this.pastOperators.push({ source: f, span: f.span, hold: hold ? a : yes, goal }) - 1;
        const { pastTruths } = this;
        pastTruths.push(false);
        return () => pastTruths[index] !== dual;
      }
    }
  }
}
