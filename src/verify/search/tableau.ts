// One tick of the Büchi automaton of a goal, built as it is needed, after Couvreur (1999). A state is a set
// of obligations that must all be met. An obligation that could be put off for ever makes a promise each
// time that it is, and a run is accepted if no promise is made on every tick from some point on.
import { Expansion, type Until } from "../../logic/nnf.js";
import { entails, type Obligation, obligationOf, subsumptionKey } from "../../logic/progression.js";
import { hasOpened, type Instant } from "../../logic/window.js";
import { Inconclusive } from "./budget.js";

/** One way to go on. */
export interface Branch {
  readonly obligation: ReadonlyMap<string | number, Obligation>;
  /** Two bits for each `Until`. */
  readonly marks: bigint;
}

const FREE: readonly Branch[] = [{ obligation: new Map(), marks: 0n }];

const MAX_BRANCHES = 4096;

export class Tableau extends Expansion<readonly Branch[]> {
  /** Every way to meet these obligations. */
  resume(state: readonly Obligation[]): readonly Branch[] {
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
      throw new Inconclusive("the formula can be met in too many ways: split it", false);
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
    const marks = strong && (isEndless || isStalled) ? 1n << BigInt(2 * id + Number(isEndless)) : 0n;
    const obligation = obligationOf(until, at, now);
    return [{ obligation: new Map([[subsumptionKey(obligation, this.untils, now), obligation]]), marks }];
  }

  private joined(a: Branch, b: Branch): Branch {
    const obligation = new Map(a.obligation);
    for (const [slot, other] of b.obligation) if (!this.covers(a, slot, other)) obligation.set(slot, other);
    return { obligation, marks: a.marks | b.marks };
  }

  private covers({ obligation }: Branch, slot: string | number, other: Obligation): boolean {
    const own = obligation.get(slot);
    return own !== undefined && entails(own, other, this.untils);
  }

  private asksNoMore(a: Branch, b: Branch): boolean {
    if (a.obligation.size > b.obligation.size || (a.marks & b.marks) !== a.marks) return false;
    for (const [slot, obligation] of a.obligation) if (!this.covers(b, slot, obligation)) return false;
    return true;
  }
}
