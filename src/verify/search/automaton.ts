import type { Goal, Until } from "../../logic/goals.js";
import type { Truth } from "../../logic/present.js";
import { type Owed, owedOf } from "../../logic/residue.js";
import { ENDLESS, following, ORIGIN, rebased } from "../../logic/window.js";
import { Branching } from "./branches.js";
import type { Budget } from "./budget.js";
import type { Letter } from "./letters.js";

/** What is owed after some ticks: nothing yet but the goal itself, obligations, or what can no longer be met. */
type Debt = "unstarted" | readonly Owed[] | "lost";

interface Step {
  readonly debt: Debt;
  readonly promises: bigint;
}

export interface Move {
  readonly target: number;
  readonly promises: bigint;
}

export const ALL_PROMISES = -1n;

const PAID: readonly Step[] = [{ debt: [], promises: 0n }];
const LOST: readonly Step[] = [{ debt: "lost", promises: ALL_PROMISES }];

const keyOf = (debt: Debt) => (typeof debt === "string" ? debt : debt.map(({ key }) => key).join());

export const isEventually = (goal: Goal | undefined): goal is Until =>
  goal?.kind === "until" && goal.strong && goal.span === ENDLESS && !goal.hold;

/** A goal that is left out is met at once. */
export interface Quest {
  readonly assumed: Goal | undefined;
  readonly sought: Goal | undefined;
  /** Of both goals. */
  readonly untils: readonly Until[];
}

/** Accepts the runs that meet the assumption, and either meet the goal that is sought or throw. */
export class Automaton {
  /** The promises that every move so far has made. If there are any, no run is accepted. */
  unkept = ALL_PROMISES;
  /** For each state, whether the goal is met whatever follows. */
  readonly isFound: boolean[] = [];
  private readonly states: (readonly [assumed: Debt, sought: Debt])[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly moves: (readonly Move[] | undefined)[][] = [];
  /** A later tick may still throw, so some branch has to follow every run. That of an `eventually` does. */
  private readonly deadEnd: readonly Step[];

  constructor(
    private readonly quest: Quest,
    private readonly letters: readonly Letter[],
    private readonly budget: Budget,
  ) {
    this.deadEnd = isEventually(quest.sought) ? [] : LOST;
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
    const steps = claimed ? this.stepsOf(right, this.quest.sought, claimed, dt) : PAID;
    const moves = this.stepsOf(left, this.quest.assumed, assumed, dt).flatMap((a) =>
      (steps.length > 0 ? steps : this.deadEnd).map((b) => ({
        target: this.numberOf(a.debt, b.debt),
        promises: a.promises | b.promises,
      })),
    );
    for (const { promises } of moves) this.unkept &= promises;
    this.budget.spend(100 + 80 * moves.length);
    return moves;
  }

  private stepsOf(debt: Debt, goal: Goal | undefined, truths: readonly Truth[], dt: number): readonly Step[] {
    if (!goal) return PAID;
    if (debt === "lost") return LOST;
    const { untils } = this.quest;
    const now = following(ORIGIN, dt);
    const branching = new Branching(untils, truths, now);
    const branches = debt === "unstarted" ? branching.begin(goal, 0) : branching.resume(debt);
    return branches.map(({ owed, promises }) => ({
      debt: [...owed.values()]
        .map(({ until, at }) => owedOf(untils[until]!, rebased(untils[until]!.span, at, now), ORIGIN))
        .sort((a, b) => (a.key < b.key ? -1 : 1)),
      promises,
    }));
  }

  private numberOf(assumed: Debt, sought: Debt): number {
    // An `eventually` that has not started owes just what it owes later, so the two need not be told apart.
    const isAsAtFirst = isEventually(this.quest.sought) && keyOf(sought) === `${this.quest.sought.id}`;
    const key = `${this.quest.assumed ? keyOf(assumed) : ""}|${isAsAtFirst ? "unstarted" : keyOf(sought)}`;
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
