// The Houdini algorithm: weakens a set of guessed invariants until a tick preserves all that are left.
import { allOf, conjuncts } from "../smt/boolean.js";
import type { TransitionSystem } from "../smt/state.js";
import { type Expr, TRUE } from "../smt/term.js";
import { type Candidate, candidatesFor } from "./candidates.js";
import { printAt, type SolverSession } from "./session.js";
import { type SampleRun, Walker } from "./walk.js";

// How many terms are evaluated in sample runs: at first, and from each state that the solver finds. Evaluating a
// hundred ticks costs less than one question to the solver, and rules out more guesses.
const [FIRST_EFFORT, LATER_EFFORT] = [400_000, 10_000];
const LATER_TICKS = 4;

export class Houdini {
  private readonly walker: Walker;
  private readonly candidates: Candidate[];

  constructor(system: TransitionSystem, sampleRun: SampleRun, withConditionalBounds: boolean) {
    this.walker = new Walker(system, sampleRun);
    const initial = new Map(system.variables.map((variable) => [variable.current, variable.initial]));
    this.candidates = candidatesFor(
      system,
      this.walker.statesFrom(initial, Math.min(FIRST_EFFORT, 300 * system.terms.length)),
      withConditionalBounds,
    );
  }

  /** Gives the invariant. If it is interrupted, it can be called again with a new session, and goes on. */
  async run(session: SolverSession): Promise<Expr> {
    session.addFrame();
    session.add("(assert ok_0)");
    // Each guess is sent once, under two names: one that takes it to hold before the tick, and one to break after it.
    const sent = new Set<Expr>();
    for (;;) {
      const guess = allOf(this.candidates.map(({ term }) => term));
      const parts = conjuncts(guess);
      for (const part of parts.filter((each) => !sent.has(each))) {
        sent.add(part);
        session.add(`(declare-const h${part.id} Bool)(assert (=> h${part.id} ${printAt(part, 0)}))`);
        session.add(`(declare-const b${part.id} Bool)(assert (=> b${part.id} (not ${printAt(part, 1)})))`);
      }
      const names = (prefix: string) => parts.map(({ id }) => prefix + id).join(" ");
      let isWeakened = false;
      const isBroken = await session.isSatisfiable(
        `(and true ${names("h")} (or false ${names("b")}))`,
        async () => {
          const found = await session.valuesAt(session.encoding.state, 1);
          for (const state of this.walker.statesFrom(found, LATER_EFFORT, LATER_TICKS))
            for (const candidate of this.candidates) if (candidate.admit(state)) isWeakened = true;
        },
      );
      if (!isBroken) return guess;
      // The state was irrational, and its approximation contradicts nothing.
      if (!isWeakened) return TRUE;
    }
  }
}
