// Runs a transition system on sample inputs, without the solver.
import { Valuation } from "../smt/evaluate.js";
import type { TransitionSystem } from "../smt/state.js";
import type { ExprValue, Expr } from "../smt/term.js";
import type { Assignment } from "./session.js";

/** Gives values for the inputs, on each tick of a new run. */
export type SampleRun = () => Iterable<Iterable<readonly [Expr, ExprValue]>>;

/** Exact fractions can double their length on every tick. */
const MAX_DENOMINATOR = 2n ** 200n;

export class Walker {
  private readonly seen = new Set<string>();
  /** The free booleans that are not inputs. */
  private readonly choices: readonly Expr[];
  private tickCount = 0;

  constructor(
    private readonly system: TransitionSystem,
    private readonly sampleRun: SampleRun,
  ) {
    this.choices = system.locals.filter(({ operator, sort }) => operator === "variable" && sort === "Bool");
  }

  /** `start`, and the new states that runs from it reach without a failure. `effort` is the most terms to evaluate. */
  statesFrom(start: Assignment, effort: number, maxTicks = Infinity): Valuation[] {
    const states = [new Valuation(start)];
    while (effort > 0) {
      let [state, ticks]: [Assignment | undefined, number] = [start, 0];
      for (const inputs of this.sampleRun()) {
        if (!state || ticks++ === maxTicks || (effort -= this.system.terms.length + 100) <= 0) break;
        state = this.stateAfter(state, inputs);
        const key = state && [...state.values()].join();
        if (key === undefined || this.seen.has(key)) continue;
        this.seen.add(key);
        states.push(new Valuation(state!));
      }
    }
    return states;
  }

  private stateAfter(
    state: Assignment,
    inputs: Iterable<readonly [Expr, ExprValue]>,
  ): Assignment | undefined {
    const { variables, isAllowed, property } = this.system;
    this.tickCount++;
    const chosen = this.choices.map(
      (choice, index) => [choice, (this.tickCount * (index + 3)) % 7 < 2] as const,
    );
    const tick = new Valuation([...state, ...chosen, ...inputs]);
    if (!tick.isTrue(isAllowed) || !tick.isTrue(property)) return state;
    const next = variables.map(({ current, next: term }) => [current, tick.of(term)] as const);
    return next.some(([, value]) => typeof value === "object" && value.denominator > MAX_DENOMINATOR)
      ? undefined
      : new Map(next);
  }
}
