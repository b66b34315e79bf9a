// Formula progression: each tick rewrites a formula into a residual, which is what later ticks still have to
// satisfy. A residual is simplified only by the laws of Kleene's three-valued logic, so it becomes false on
// exactly the tick that the definition gives.
import { type Nnf, isStricter, Expansion, type Until } from "./nnf.js";
import { throwTooManyObligations } from "./instant-queue.js";
import { hasOpened, type Instant } from "./window.js";

export type Residual = Obligation | ResidualGroup;

/** A future operator that began at `at` and is not decided yet. Residuals with equal keys are equivalent. */
export interface Obligation {
  readonly kind: "obligation";
  /** The id of the `Until`, so that a residual is plain data. */
  readonly until: number;
  readonly at: Instant;
  readonly key: string;
}

export interface ResidualGroup {
  readonly kind: "all" | "any";
  readonly parts: readonly Residual[];
  /** Empty until the group is simplified. */
  readonly key: string;
}

/** The part of a formula that became false, and the tick that started it. */
export interface Violation {
  readonly kind: "violation";
  readonly goal: Nnf;
  readonly setAt: number;
}

export const violationOf = (goal: Nnf, setAt: number): Violation => ({ kind: "violation", goal, setAt });

const MET = { kind: "met" } as const;

export type Progressed = Residual | Violation | typeof MET;

export const isOpen = (outcome: Progressed): outcome is Residual =>
  outcome.kind !== "met" && outcome.kind !== "violation";

export function obligationOf({ id, span }: Until, at: Instant, now: Instant): Obligation {
  const ignoresAge = span.high === Infinity && hasOpened(span, at, now);
  const key = ignoresAge ? `${id}` : span.inSeconds ? `${id}@${at.time}+${at.error}` : `${id}@${at.tick}`;
  return { kind: "obligation", until: id, at, key };
}

export const groupOf = (kind: ResidualGroup["kind"], parts: readonly Residual[]): ResidualGroup => ({
  kind,
  parts,
  key: `${kind}(${parts.map(({ key }) => key).join()})`,
});

export const obligationsIn = (residual: Residual): Obligation[] =>
  residual.kind === "obligation" ? [residual] : residual.parts.flatMap(obligationsIn);

/** Progresses residuals by one tick. */
export class Progression extends Expansion<Progressed> {
  protected met() {
    return MET;
  }

  protected broken(goal: Nnf, setAt: number): Violation {
    return violationOf(goal, setAt);
  }

  protected both(a: Progressed, b: Progressed): Progressed {
    if (a.kind === "violation" || b.kind === "met") return a;
    return b.kind === "violation" || a.kind === "met" ? b : { kind: "all", parts: [a, b], key: "" };
  }

  protected either(a: Progressed, b: Progressed): Progressed {
    if (b.kind === "met" || a.kind === "violation") return b;
    return a.kind === "met" || b.kind === "violation" ? a : { kind: "any", parts: [a, b], key: "" };
  }

  protected postponed(until: Until, at: Instant, before: Progressed | undefined): Progressed {
    const keepsKey = until.span.low === 0 || until.span.high < Infinity;
    return before && keepsKey ? before : obligationOf(until, at, this.now);
  }

  start(goal: Nnf): Progressed {
    return this.simplified(this.begin(goal, this.now.tick));
  }

  resume(residual: Residual): Progressed {
    const outcome = this.advance(residual);
    return outcome === residual ? residual : this.simplified(outcome);
  }

  private advance(residual: Residual): Progressed {
    if (residual.kind === "obligation")
      return this.carry(this.untils[residual.until]!, residual.at, residual);
    const outcomes = residual.parts.map((part) => this.advance(part));
    if (outcomes.every((outcome, index) => outcome === residual.parts[index])) return residual;
    const decisive = outcomes.find(({ kind }) => kind === (residual.kind === "all" ? "violation" : "met"));
    const parts = outcomes.filter(isOpen);
    return decisive ?? (parts.length > 1 ? { ...residual, parts, key: "" } : (parts[0] ?? outcomes.at(-1)!));
  }

  private simplified(outcome: Progressed): Progressed {
    // An outermost group has no siblings that could decide it, so the result is never a boolean.
    return outcome.kind === "all" || outcome.kind === "any"
      ? (simplify(outcome, [], this.untils, this.now) as Residual)
      : outcome;
  }
}

const MAX_NESTING = 500;

/**
 * The parts of a group that have been simplified. Inside its other parts, they may be taken as true if the
 * group is "all", and as false if it is "any".
 */
interface Siblings {
  readonly kind: ResidualGroup["kind"];
  readonly byKey: Map<string | number, Residual>;
}

/** If two residuals have the same subsumption key, one of them implies the other. */
export const subsumptionKey = (residual: Residual, untils: readonly Until[], now: Instant) =>
  residual.kind === "obligation" && hasOpened(untils[residual.until]!.span, residual.at, now)
    ? residual.until
    : residual.key;

/** Whether `a` implies `b`. They must have the same subsumption key. */
export const entails = (a: Residual, b: Residual, untils: readonly Until[]) =>
  a.kind !== "obligation" ||
  b.kind !== "obligation" ||
  a.key === b.key ||
  isStricter(untils[a.until]!, a.at, b.at);

/** Drops the parts that their siblings already decide. Without this, `until` would nest deeper on every tick. */
function simplify(
  group: ResidualGroup,
  around: readonly Siblings[],
  untils: readonly Until[],
  now: Instant,
): Residual | boolean {
  if (around.length > MAX_NESTING) throwTooManyObligations(`${MAX_NESTING} obligations inside one another`);
  const own: Siblings = { kind: group.kind, byKey: new Map() };
  const context = [own, ...around];
  const neutral = group.kind === "all";
  const flat = (part: Residual): readonly Residual[] => (part.kind === group.kind ? part.parts : [part]);

  /** Adds a part to the group, unless it is redundant. Returns false if the part decides the whole group. */
  function admit(part: Residual): boolean {
    const key = subsumptionKey(part, untils, now);
    for (const { kind, byKey } of context) {
      const known = byKey.get(key);
      if (known && (kind === "all" ? entails(known, part, untils) : entails(part, known, untils)))
        return kind === group.kind;
    }
    own.byKey.set(key, part);
    return true;
  }

  const inner: ResidualGroup[] = [];
  for (const pending: Residual[] = [group]; pending.length > 0;) {
    const part = pending.pop()!;
    if (part.kind === group.kind) for (let at = part.parts.length; at-- > 0;) pending.push(part.parts[at]!);
    else if (part.kind !== "obligation") inner.push(part);
    else if (!admit(part)) return !neutral;
  }
  for (const part of inner) {
    const simplified = simplify(part, context, untils, now);
    if (typeof simplified === "boolean" ? simplified !== neutral : !flat(simplified).every(admit))
      return !neutral;
  }
  const parts = [...own.byKey.values()];
  return parts.length > 1 ? groupOf(group.kind, parts) : (parts[0] ?? neutral);
}
