// A generalised Büchi automaton with its acceptance on transitions, built on demand.
import type { Truth } from "../../logic/atoms.js";
import { holdsInSilence, type Nnf, type Until } from "../../logic/nnf.js";
import { type Obligation, obligationOf } from "../../logic/progression.js";
import { type Instant, ORIGIN, rebased, UNBOUNDED } from "../../logic/window.js";
import type { Letter } from "./alphabet.js";
import type { Budget } from "./budget.js";
import { Tableau } from "./tableau.js";

/** The state for one formula: before its first tick, with these obligations left, or already false. */
type FormulaState = "unstarted" | readonly Obligation[] | "false";

interface Successor {
  readonly state: FormulaState;
  readonly marks: bigint;
}

/** A transition. tableau.ts explains its acceptance marks. */
export interface Move {
  readonly target: number;
  readonly marks: bigint;
}

export const ALL_MARKS = -1n;

const TRUE: readonly Successor[] = [{ state: [], marks: 0n }];
const FALSE: readonly Successor[] = [{ state: "false", marks: ALL_MARKS }];

const keyOf = (state: FormulaState) =>
  typeof state === "string" ? state : state.map(({ key }) => key).join();

export const isEventually = (formula: Nnf | undefined): formula is Until =>
  formula?.kind === "until" && formula.strong && formula.span === UNBOUNDED && !formula.hold;

/** The runs to look for. A formula that is left out is true. */
export interface Query {
  readonly assumed: Nnf | undefined;
  readonly sought: Nnf | undefined;
  /** The future operators of both formulas. */
  readonly untils: readonly Until[];
}

/** Accepts the runs that satisfy the assumption, and on which the sought formula is true or the program fails. */
export class BuchiAutomaton {
  /** The marks that every move so far has. If there are any, no run is accepted. */
  commonMarks = ALL_MARKS;
  /** For each state, whether the sought formula is true whatever follows. */
  readonly isFound: boolean[] = [];
  private readonly states: (readonly [assumed: FormulaState, sought: FormulaState])[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly moves: (readonly Move[] | undefined)[][] = [];
  /**
   * What follows once the sought formula is false. A later tick may still throw, so the automaton must follow
   * every run. An `eventually` does that anyway, in the state in which it waits.
   */
  private readonly afterFalse: readonly Successor[];

  constructor(
    private readonly query: Query,
    private readonly letters: readonly (Letter | undefined)[],
    private readonly budget: Budget,
  ) {
    this.afterFalse = isEventually(query.sought) ? [] : FALSE;
    this.numberOf("unstarted", "unstarted");
  }

  get size(): number {
    return this.states.length;
  }

  movesOf(state: number, letter: number): readonly Move[] {
    return (this.moves[state]![letter] ??= this.build(state, this.letters[letter]));
  }

  private build(state: number, letter: Letter | undefined): Move[] {
    const moves = letter ? this.movesOnTick(state, letter) : this.movesInSilence(state);
    for (const { marks } of moves) this.commonMarks &= marks;
    this.budget.spend(100 + 80 * moves.length);
    return moves;
  }

  private movesOnTick(state: number, { step, claimed, assumed }: Letter): Move[] {
    const { query } = this;
    const [left, right] = this.states[state]!;
    const sought = claimed ? this.successors(right, query.sought, claimed, step.now, step.isForced) : TRUE;
    return this.successors(left, query.assumed, assumed, step.now, false).flatMap((a) =>
      (sought.length > 0 ? sought : this.afterFalse).map((b) => ({
        target: this.numberOf(a.state, b.state),
        marks: a.marks | b.marks,
      })),
    );
  }

  /** Once the run has ended, both formulas are decided. */
  private movesInSilence(state: number): Move[] {
    const { assumed, sought, untils } = this.query;
    const holds = (formula: Nnf | undefined, left: FormulaState, atomValue: boolean) =>
      !formula ||
      (typeof left !== "string" && left.every(({ until }) => holdsInSilence(untils[until]!, atomValue)));
    const [left, right] = this.states[state]!;
    return holds(assumed, left, true) && holds(sought, right, false)
      ? [{ target: this.numberOf([], []), marks: 0n }]
      : [];
  }

  private successors(
    state: FormulaState,
    formula: Nnf | undefined,
    truths: readonly Truth[],
    now: Instant,
    isForced: boolean,
  ): readonly Successor[] {
    if (!formula) return TRUE;
    if (state === "false") return FALSE;
    const { untils } = this.query;
    const tableau = new Tableau(untils, truths, now, isForced);
    const branches = state === "unstarted" ? tableau.begin(formula, 0) : tableau.resume(state);
    return branches.map(({ obligations, marks }) => ({
      state: [...obligations.values()]
        .map(({ until, at }) => obligationOf(untils[until]!, rebased(untils[until]!.span, at, now), ORIGIN))
        .sort((a, b) => (a.key < b.key ? -1 : 1)),
      marks,
    }));
  }

  private numberOf(assumed: FormulaState, sought: FormulaState): number {
    const { query } = this;
    // An `eventually` that is waiting behaves like one that has not started, so the two share a state.
    const isWaiting = isEventually(query.sought) && keyOf(sought) === `${query.sought.id}`;
    const key = `${query.assumed ? keyOf(assumed) : ""}|${isWaiting ? "unstarted" : keyOf(sought)}`;
    let number = this.numbers.get(key);
    if (number === undefined) {
      this.budget.spend(400 + 30 * key.length);
      this.numbers.set(key, (number = this.states.length));
      this.states.push([assumed, sought]);
      this.isFound.push(sought.length === 0);
      this.moves.push([]);
    }
    return number;
  }
}
