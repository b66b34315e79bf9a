// The transitions of a Büchi state, by the tableau construction of Couvreur (1999). A state is a set of
// obligations that must all be met. A transition that postpones an obligation which could be postponed for ever
// carries that obligation's acceptance mark. A run is rejected if, from some point on, one mark is on every one of
// its transitions.
import type { Truth } from "../../logic/atoms.js";
import { Expansion, type Until } from "../../logic/nnf.js";
import { entails, type Obligation, obligationOf, subsumptionKey } from "../../logic/progression.js";
import { hasOpened, type Instant } from "../../logic/window.js";
import { Inconclusive } from "../model/inconclusive.js";

/** One way to satisfy a formula from the next tick on. */
export interface Branch {
  /** By subsumption key. */
  readonly obligations: ReadonlyMap<string | number, Obligation>;
  /** Two bits for each `Until`: one for a window in which time stands still, and one for an unbounded wait. */
  readonly marks: bigint;
}

const NO_OBLIGATIONS: readonly Branch[] = [{ obligations: new Map(), marks: 0n }];

const MAX_BRANCHES = 4096;

export class Tableau extends Expansion<readonly Branch[]> {
  /**
   * `isForced` is for the negation of a claim, on a tick that `onDemand()` gives at once. Endless events could keep
   * such ticks coming, but real time would pass, so a run of only those must not count as missing a deadline.
   */
  constructor(
    untils: readonly Until[],
    truths: readonly Truth[],
    now: Instant,
    private readonly isForced: boolean,
  ) {
    super(untils, truths, now);
  }

  /** Every way to meet these obligations. */
  resume(state: readonly Obligation[]): readonly Branch[] {
    return state.reduce(
      (all, { until, at }) => this.both(all, this.carry(this.untils[until]!, at)),
      NO_OBLIGATIONS,
    );
  }

  protected met() {
    return NO_OBLIGATIONS;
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

  /** Leaves out each branch that another subsumes. */
  protected either(a: readonly Branch[], b: readonly Branch[]) {
    let kept = a;
    for (const branch of b)
      if (!kept.some((other) => this.subsumes(other, branch)))
        kept = [...kept.filter((other) => !this.subsumes(branch, other)), branch];
    return kept;
  }

  protected postponed(until: Until, at: Instant) {
    const { id, strong, span } = until;
    const { now } = this;
    const isUnbounded = span.high === Infinity && hasOpened(span, at, now);
    // Any other window comes closer to its end, unless it is in seconds and no time passes.
    const isStalled = span.inSeconds && now.time === 0;
    const isMarked = strong ? isUnbounded || isStalled : isStalled && this.isForced && span.high < Infinity;
    const obligation = obligationOf(until, at, now);
    return [
      {
        obligations: new Map([[subsumptionKey(obligation, this.untils, now), obligation]]),
        marks: isMarked ? 1n << BigInt(2 * id + Number(isUnbounded)) : 0n,
      },
    ];
  }

  private joined(a: Branch, b: Branch): Branch {
    const obligations = new Map(a.obligations);
    for (const [key, other] of b.obligations) if (!this.implies(a, key, other)) obligations.set(key, other);
    return { obligations, marks: a.marks | b.marks };
  }

  private implies({ obligations }: Branch, key: string | number, other: Obligation): boolean {
    const own = obligations.get(key);
    return own !== undefined && entails(own, other, this.untils);
  }

  /** Whether `a` accepts every run that `b` accepts. */
  private subsumes(a: Branch, b: Branch): boolean {
    if (a.obligations.size > b.obligations.size || (a.marks & b.marks) !== a.marks) return false;
    for (const [key, obligation] of a.obligations) if (!this.implies(b, key, obligation)) return false;
    return true;
  }
}
