import type { Nnf, Until } from "../../logic/nnf.js";
import type { Truth } from "../../logic/atoms.js";
import { type Obligation, obligationOf } from "../../logic/progression.js";
import { UNBOUNDED, following, ORIGIN, rebased } from "../../logic/window.js";
import { Tableau } from "./tableau.js";
import type { Budget } from "./budget.js";
import type { Letter } from "./alphabet.js";

/** What is obligation after some ticks: nothing yet but the goal itself, obligations, or what can no longer be met. */
type Debt = "unstarted" | readonly Obligation[] | "lost";

interface Step {
  readonly debt: Debt;
  readonly marks: bigint;
}

export interface Move {
  readonly target: number;
  readonly marks: bigint;
}

export const ALL_MARKS = -1n;

const PAID: readonly Step[] = [{ debt: [], marks: 0n }];
const LOST: readonly Step[] = [{ debt: "lost", marks: ALL_MARKS }];

const keyOf = (debt: Debt) => (typeof debt === "string" ? debt : debt.map(({ key }) => key).join());

export const isEventually = (goal: Nnf | undefined): goal is Until =>
  goal?.kind === "until" && goal.strong && goal.span === UNBOUNDED && !goal.hold;

/** A goal that is left out is met at once. */
export interface Query {
  readonly assumed: Nnf | undefined;
  readonly sought: Nnf | undefined;
  /** Of both goals. */
  readonly untils: readonly Until[];
}

/** Accepts the runs that meet the assumption, and either meet the goal that is sought or throw. */
export class BuchiAutomaton {
  /** The marks that every move so far has made. If there are any, no run is accepted. */
  commonMarks = ALL_MARKS;
  /** For each state, whether the goal is met whatever follows. */
  readonly isFound: boolean[] = [];
  private readonly states: (readonly [assumed: Debt, sought: Debt])[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly moves: (readonly Move[] | undefined)[][] = [];
  /** A later tick may still throw, so some branch has to follow every run. That of an `eventually` does. */
  private readonly deadEnd: readonly Step[];

  constructor(
    private readonly query: Query,
    private readonly letters: readonly Letter[],
    private readonly budget: Budget,
  ) {
    this.deadEnd = isEventually(query.sought) ? [] : LOST;
    this.numberOf("unstarted", "unstarted");
  }

  get size(): number {
    return this.states.length;
  }

  movesOf(state: number, letter: number): readonly Move[] {
    return (this.moves[state]![letter] ??= this.build(state, this.letters[letter]!));
  }

  private build(state: number, { dt, claimed, assumed }: Letter): Move[] {
    const [left, right] = this.states[state]!;
    const steps = claimed ? this.stepsOf(right, this.query.sought, claimed, dt) : PAID;
    const moves = this.stepsOf(left, this.query.assumed, assumed, dt).flatMap((a) =>
      (steps.length > 0 ? steps : this.deadEnd).map((b) => ({
        target: this.numberOf(a.debt, b.debt),
        marks: a.marks | b.marks,
      })),
    );
    for (const { marks } of moves) this.commonMarks &= marks;
    this.budget.spend(100 + 80 * moves.length);
    return moves;
  }

  private stepsOf(debt: Debt, goal: Nnf | undefined, truths: readonly Truth[], dt: number): readonly Step[] {
    if (!goal) return PAID;
    if (debt === "lost") return LOST;
    const { untils } = this.query;
    const now = following(ORIGIN, dt);
    const tableau = new Tableau(untils, truths, now);
    const branches = debt === "unstarted" ? tableau.begin(goal, 0) : tableau.resume(debt);
    return branches.map(({ obligation, marks }) => ({
      debt: [...obligation.values()]
        .map(({ until, at }) => obligationOf(untils[until]!, rebased(untils[until]!.span, at, now), ORIGIN))
        .sort((a, b) => (a.key < b.key ? -1 : 1)),
      marks,
    }));
  }

  private numberOf(assumed: Debt, sought: Debt): number {
    // An `eventually` that has not started owes just what it owes later, so the two need not be told apart.
    const isAsAtFirst = isEventually(this.query.sought) && keyOf(sought) === `${this.query.sought.id}`;
    const key = `${this.query.assumed ? keyOf(assumed) : ""}|${isAsAtFirst ? "unstarted" : keyOf(sought)}`;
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
