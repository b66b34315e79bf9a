// The Houdini algorithm: weakens a set of guessed invariants until a tick preserves all that are left.
import { allOf } from "../smt/boolean.js";
import { Valuation } from "../smt/evaluate.js";
import type { TransitionSystem } from "../smt/state.js";
import { type Term, TRUE } from "../smt/term.js";
import { type Candidate, candidatesFor } from "./candidates.js";
import { type Assignment, printAt, type Session } from "./session.js";

export class Houdini {
  private readonly candidates: Candidate[];

  /** `reached` are states of real runs, which rule out many guesses without the solver. */
  constructor(system: TransitionSystem, reached: readonly Assignment[]) {
    this.candidates = candidatesFor(system);
    this.admit(new Map(system.variables.map(({ current, initial }) => [current, initial])));
    for (const state of reached)
      if (system.variables.every(({ current }) => state.has(current))) this.admit(state);
  }

  /** Gives the invariant. If it is interrupted, it can be called again with a new session, and goes on. */
  async run(session: Session): Promise<Term> {
    session.addFrame();
    session.add("(assert ok_0)");
    for (;;) {
      const guess = allOf(this.candidates.map(({ term }) => term));
      let isWeakened = false;
      const isBroken = await session.isSatisfiable(
        `(and ${printAt(guess, 0)} (not ${printAt(guess, 1)}))`,
        async () => {
          isWeakened = this.admit(await session.valuesAt(session.encoding.state, 1));
        },
      );
      if (!isBroken) return guess;
      // The state was irrational, and its approximation contradicts nothing.
      if (!isWeakened) return TRUE;
    }
  }

  private admit(state: Assignment): boolean {
    const valuation = new Valuation(state);
    return this.candidates.reduce((isWeakened, candidate) => candidate.admit(valuation) || isWeakened, false);
  }
}
