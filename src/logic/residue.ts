// What is left of a goal after some ticks: obligations, joined by "all" and "any". It is simplified only by
// the laws that hold in Kleene's logic, so it is broken on just the tick that the definition says.
import { type Goal, isStricter, Unfolding, type Until } from "./goals.js";
import { pileUp } from "./marks.js";
import { hasOpened, type Instant } from "./window.js";

export type Residue = Owed | Group;

/** Residues with equal keys mean the same. */
export interface Owed {
  readonly kind: "owed";
  /** Its id, so that a residue is plain data. */
  readonly until: number;
  readonly at: Instant;
  readonly key: string;
}

export interface Group {
  readonly kind: "all" | "any";
  readonly parts: readonly Residue[];
  /** Empty until the group is tidied. */
  readonly key: string;
}

export interface Breach {
  readonly kind: "breach";
  readonly goal: Goal;
  readonly setAt: number;
}

export const breachOf = (goal: Goal, setAt: number): Breach => ({ kind: "breach", goal, setAt });

const MET = { kind: "met" } as const;

export type Outcome = Residue | Breach | typeof MET;

export const isOpen = (outcome: Outcome): outcome is Residue =>
  outcome.kind !== "met" && outcome.kind !== "breach";

export function owedOf({ id, span }: Until, at: Instant, now: Instant): Owed {
  const isAgeless = span.high === Infinity && hasOpened(span, at, now);
  const key = isAgeless ? `${id}` : span.inSeconds ? `${id}@${at.time}+${at.error}` : `${id}@${at.tick}`;
  return { kind: "owed", until: id, at, key };
}

export const groupOf = (kind: Group["kind"], parts: readonly Residue[]): Group => ({
  kind,
  parts,
  key: `${kind}(${parts.map(({ key }) => key).join()})`,
});

export const obligationsIn = (residue: Residue): Owed[] =>
  residue.kind === "owed" ? [residue] : residue.parts.flatMap(obligationsIn);

/** One tick's work on residues. */
export class Progress extends Unfolding<Outcome> {
  protected met() {
    return MET;
  }

  protected broken(goal: Goal, setAt: number): Breach {
    return breachOf(goal, setAt);
  }

  protected both(a: Outcome, b: Outcome): Outcome {
    if (a.kind === "breach" || b.kind === "met") return a;
    return b.kind === "breach" || a.kind === "met" ? b : { kind: "all", parts: [a, b], key: "" };
  }

  protected either(a: Outcome, b: Outcome): Outcome {
    if (b.kind === "met" || a.kind === "breach") return b;
    return a.kind === "met" || b.kind === "breach" ? a : { kind: "any", parts: [a, b], key: "" };
  }

  protected postponed(until: Until, at: Instant, before: Outcome | undefined): Outcome {
    const keepsKey = until.span.low === 0 || until.span.high < Infinity;
    return before && keepsKey ? before : owedOf(until, at, this.now);
  }

  start(goal: Goal): Outcome {
    return this.tidied(this.begin(goal, this.now.tick));
  }

  resume(residue: Residue): Outcome {
    const outcome = this.advance(residue);
    return outcome === residue ? residue : this.tidied(outcome);
  }

  private advance(residue: Residue): Outcome {
    if (residue.kind === "owed") return this.carry(this.untils[residue.until]!, residue.at, residue);
    const outcomes = residue.parts.map((part) => this.advance(part));
    if (outcomes.every((outcome, index) => outcome === residue.parts[index])) return residue;
    const decisive = outcomes.find(({ kind }) => kind === (residue.kind === "all" ? "breach" : "met"));
    const parts = outcomes.filter(isOpen);
    return decisive ?? (parts.length > 1 ? { ...residue, parts, key: "" } : (parts[0] ?? outcomes.at(-1)!));
  }

  private tidied(outcome: Outcome): Outcome {
    // With nothing around it, a group that is open stays so.
    return outcome.kind === "all" || outcome.kind === "any"
      ? (tidy(outcome, [], this.untils, this.now) as Residue)
      : outcome;
  }
}

const MAX_NESTING = 500;

/** The parts of a group so far. Within the others, they may be taken as true in "all", and false in "any". */
interface Siblings {
  readonly kind: Group["kind"];
  readonly bySlot: Map<string | number, Residue>;
}

/** Of two residues in one slot, one implies the other. */
export const slotOf = (residue: Residue, untils: readonly Until[], now: Instant) =>
  residue.kind === "owed" && hasOpened(untils[residue.until]!.span, residue.at, now)
    ? residue.until
    : residue.key;

/** Of two in one slot. */
export const entails = (a: Residue, b: Residue, untils: readonly Until[]) =>
  a.kind !== "owed" || b.kind !== "owed" || a.key === b.key || isStricter(untils[a.until]!, a.at, b.at);

/** Drops what the parts around it already decide. Without this, `until` would nest deeper on every tick. */
function tidy(
  group: Group,
  around: readonly Siblings[],
  untils: readonly Until[],
  now: Instant,
): Residue | boolean {
  if (around.length > MAX_NESTING) pileUp(`${MAX_NESTING} obligations inside one another`);
  const own: Siblings = { kind: group.kind, bySlot: new Map() };
  const context = [own, ...around];
  const neutral = group.kind === "all";
  const flat = (part: Residue): readonly Residue[] => (part.kind === group.kind ? part.parts : [part]);

  /** False if the part decides the group. */
  function admit(part: Residue): boolean {
    const slot = slotOf(part, untils, now);
    for (const { kind, bySlot } of context) {
      const known = bySlot.get(slot);
      if (known && (kind === "all" ? entails(known, part, untils) : entails(part, known, untils)))
        return kind === group.kind;
    }
    own.bySlot.set(slot, part);
    return true;
  }

  const inner: Group[] = [];
  for (const pending: Residue[] = [group]; pending.length > 0;) {
    const part = pending.pop()!;
    if (part.kind === group.kind) for (let at = part.parts.length; at-- > 0;) pending.push(part.parts[at]!);
    else if (part.kind !== "owed") inner.push(part);
    else if (!admit(part)) return !neutral;
  }
  for (const part of inner) {
    const tidied = tidy(part, context, untils, now);
    if (typeof tidied === "boolean" ? tidied !== neutral : !flat(tidied).every(admit)) return !neutral;
  }
  const parts = [...own.bySlot.values()];
  return parts.length > 1 ? groupOf(group.kind, parts) : (parts[0] ?? neutral);
}
