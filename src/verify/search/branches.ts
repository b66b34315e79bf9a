// One tick of the Büchi automaton of a goal, built as it is needed, after Couvreur (1999). A state is a set
// of obligations that must all be met. An obligation that could be put off for ever makes a promise each
// time that it is, and a run is accepted if no promise is made on every tick from some point on.
import { Unfolding, type Until } from "../../logic/goals.js";
import { entails, type Owed, owedOf, slotOf } from "../../logic/residue.js";
import { hasOpened, type Instant } from "../../logic/window.js";
import { Stop } from "./budget.js";

/** One way to go on. */
export interface Branch {
  readonly owed: ReadonlyMap<string | number, Owed>;
  /** Two bits for each `Until`. */
  readonly promises: bigint;
}

const FREE: readonly Branch[] = [{ owed: new Map(), promises: 0n }];

const MAX_BRANCHES = 4096;

export class Branching extends Unfolding<readonly Branch[]> {
  /** Every way to meet these obligations. */
  resume(state: readonly Owed[]): readonly Branch[] {
    return state.reduce((all, { until, at }) => this.both(all, this.carry(this.untils[until]!, at)), FREE);
  }

  protected met() {
    return FREE;
  }

  protected broken() {
    return [];
  }

  protected both(a: readonly Branch[], b: readonly Branch[]) {
    if (a.length * b.length > MAX_BRANCHES)
      throw new Stop("the formula can be met in too many ways: split it", false);
    return this.either(
      [],
      a.flatMap((left) => b.map((right) => this.joined(left, right))),
    );
  }

  /** Leaves out each branch that asks no less than another. */
  protected either(a: readonly Branch[], b: readonly Branch[]) {
    let kept = a;
    for (const branch of b)
      if (!kept.some((other) => this.asksNoMore(other, branch)))
        kept = [...kept.filter((other) => !this.asksNoMore(branch, other)), branch];
    return kept;
  }

  protected postponed(until: Until, at: Instant) {
    const { id, strong, span } = until;
    const { now } = this;
    const isEndless = span.high === Infinity && hasOpened(span, at, now);
    // Any other window moves on, unless it is in seconds and time stands still.
    const isStalled = span.inSeconds && now.time === 0;
    const promises = strong && (isEndless || isStalled) ? 1n << BigInt(2 * id + Number(isEndless)) : 0n;
    const owed = owedOf(until, at, now);
    return [{ owed: new Map([[slotOf(owed, this.untils, now), owed]]), promises }];
  }

  private joined(a: Branch, b: Branch): Branch {
    const owed = new Map(a.owed);
    for (const [slot, other] of b.owed) if (!this.covers(a, slot, other)) owed.set(slot, other);
    return { owed, promises: a.promises | b.promises };
  }

  private covers({ owed }: Branch, slot: string | number, other: Owed): boolean {
    const own = owed.get(slot);
    return own !== undefined && entails(own, other, this.untils);
  }

  private asksNoMore(a: Branch, b: Branch): boolean {
    if (a.owed.size > b.owed.size || (a.promises & b.promises) !== a.promises) return false;
    for (const [slot, owed] of a.owed) if (!this.covers(b, slot, owed)) return false;
    return true;
  }
}
