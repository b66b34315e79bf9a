// Guesses at invariants: conditions that exclude each other, and bounds on numbers and on their differences.
import { and, implies, not } from "../smt/boolean.js";
import type { Valuation } from "../smt/evaluate.js";
import { atMost, below, equal, negate, subtract } from "../smt/numeric.js";
import { Rational } from "../smt/rational.js";
import type { TransitionSystem } from "../smt/state.js";
import { constant, FALSE, type Expr, TRUE } from "../smt/term.js";
import { Equations } from "./equations.js";

/** A guess that gets weaker each time that a state contradicts it, until it is `TRUE`. */
export interface Candidate {
  /** It is `TRUE` too while a more general guess says as much. */
  readonly term: Expr;
  /** Weakens it as far as this state requires, and says whether it had to. */
  admit(state: Valuation): boolean;
}

/** The guess that a condition is never true. */
class Exclusion implements Candidate {
  holds = true;

  constructor(
    private readonly condition: Expr,
    private readonly moreGeneral: readonly Exclusion[] = [],
  ) {}

  get term(): Expr {
    return this.holds && !this.moreGeneral.some(({ holds }) => holds) ? not(this.condition) : TRUE;
  }

  admit(state: Valuation): boolean {
    if (!this.holds || !state.isTrue(this.condition)) return false;
    this.holds = false;
    return true;
  }
}

/** Whenever `condition` is true: `quantity < limit`, or else `quantity <= limit`, for each of the limits in turn. */
class UpperBound implements Candidate {
  private limits: readonly Rational[];
  /** Twice the index of the limit, plus one once equality is allowed. */
  private rung = 0;

  constructor(
    private readonly condition: Expr,
    private readonly quantity: Expr,
    limits: readonly Rational[],
    reached: readonly Valuation[],
    private readonly moreGeneral: { readonly bound?: UpperBound; readonly exclusion?: Exclusion } = {},
  ) {
    let most: Rational | undefined;
    for (const state of reached) {
      const value = state.isTrue(condition) ? state.rational(quantity) : undefined;
      if (value && (!most || value.compare(most) > 0)) most = value;
    }
    // The largest value so far is often the largest of all, as it is for a sum of deadlines.
    const isRound = most !== undefined && most.denominator <= 1000n;
    this.limits = most
      ? [...(isRound ? [most] : []), ...limits.filter((limit) => limit.compare(most) > 0)]
      : limits;
    if (isRound) this.rung = 1;
  }

  private get limit(): Rational | undefined {
    return this.limits[this.rung >> 1];
  }

  get term(): Expr {
    const { limit, rung } = this;
    const { bound, exclusion } = this.moreGeneral;
    const isImplied =
      limit && bound?.limit && (bound.limit.compare(limit) || (bound.rung % 2) - (rung % 2)) <= 0;
    if (!limit || isImplied || exclusion?.holds) return TRUE;
    return implies(this.condition, (rung % 2 === 0 ? below : atMost)(this.quantity, constant(limit)));
  }

  admit(state: Valuation): boolean {
    if (!this.limit || !state.isTrue(this.condition)) return false;
    const [value, before] = [state.rational(this.quantity), this.rung];
    while (this.limit && value.compare(this.limit) >= this.rung % 2) this.rung++;
    return this.rung > before;
  }
}

const MAX_LIMITS = 16;
const MAX_CANDIDATES = 5000;

/** An integer that has taken no more values than this is guessed to be a kind of mode. */
const MAX_CASES = 4;

const distinct = (values: readonly Rational[]) => [
  ...new Map(values.map((value) => [String(value), value])).values(),
];

/** The numbers that the system compares with or starts from, newest first, since those are the rule's. */
export function constantsOf({ terms, variables }: TransitionSystem): Rational[] {
  const found = terms.flatMap(({ operator, args }) => {
    if (operator !== "atMost" && operator !== "equal" && operator !== "ite") return [];
    const [factor] = args.filter((arg) => arg.operator === "multiply").map((arg) => arg.args[0]!.rational);
    const values = args.flatMap(({ rational }) => rational ?? []);
    return factor && operator !== "ite" ? values.map((value) => value.times(factor.inverse())) : values;
  });
  const all = [Rational.of(0n), ...found.reverse(), ...variables.map(({ initial }) => initial)];
  return distinct(all.filter((value) => typeof value === "object")).filter(
    (value) => Math.abs(value.toDouble()) < 1e300,
  );
}

/** The bounds that the system tests on one state variable, and their negations. */
function testsOfState({ terms, variables }: TransitionSystem): Expr[] {
  const always = new Set(
    variables.filter(({ appliesWhen }) => appliesWhen === TRUE).map(({ current }) => current),
  );
  // A value is often chosen between the state and a start value before it is compared.
  const sidesOf = (term: Expr) =>
    (term.operator === "ite" ? term.args.slice(1) : [term]).filter((side) => always.has(side));
  const tests = terms.flatMap(({ operator, args: [a, b] }) => {
    if (operator !== "atMost") return [];
    return a!.rational
      ? sidesOf(b!).map((side) => atMost(a!, side))
      : b!.rational
        ? sidesOf(a!).map((side) => atMost(side, b!))
        : [];
  });
  return [...new Set(tests)].slice(-MAX_LIMITS).flatMap((test) => [test, not(test)]);
}

/** `reached` are states of real runs. The guesses start out true of them. */
export function candidatesFor(
  system: TransitionSystem,
  reached: readonly Valuation[],
  withConditionalBounds: boolean,
): Candidate[] {
  const sizes = constantsOf(system).slice(0, MAX_LIMITS);
  const limits = distinct(sizes.flatMap((value) => [value, value.times(Rational.of(-1n))])).sort((a, b) =>
    a.compare(b),
  );
  const numbers = system.variables.filter(({ current }) => current.sort !== "Bool");
  const casesOfIntegers = numbers.flatMap(({ current, appliesWhen }) => {
    const values =
      current.sort === "Int" && appliesWhen !== TRUE
        ? distinct(reached.map((state) => state.rational(current)))
        : [];
    return values.length <= MAX_CASES
      ? values.map((value) => and(appliesWhen, equal(current, constant(value))))
      : [];
  });
  const conditions = [...new Set([...system.conditions, ...casesOfIntegers])];
  const exclusions = conditions.map((condition) => new Exclusion(condition));
  const candidates: Candidate[] = [...exclusions];
  const addIfRoom = (more: readonly (() => Candidate)[]) => {
    if (candidates.length + more.length <= MAX_CANDIDATES) candidates.push(...more.map((make) => make()));
  };
  /** The conditions that can be true with `base`, and say more than it. */
  const refinements = (base: Expr, from = 0) =>
    conditions.flatMap((condition, index) => {
      const both = index < from ? FALSE : and(base, condition);
      return both === FALSE || both === base ? [] : [{ both, exclusion: exclusions[index]! }];
    });
  const addBounds = (quantities: readonly (readonly [appliesWhen: Expr, quantity: Expr])[]) => {
    const possible = quantities.filter(([appliesWhen]) => appliesWhen !== FALSE);
    if (candidates.length + possible.length > MAX_CANDIDATES) return;
    const general = possible.map(
      ([appliesWhen, quantity]) => new UpperBound(appliesWhen, quantity, limits, reached),
    );
    candidates.push(...general);
    if (!withConditionalBounds) return;
    addIfRoom(
      possible.flatMap(([appliesWhen, quantity], index) =>
        refinements(appliesWhen).map(
          ({ both, exclusion }) =>
            () =>
              new UpperBound(both, quantity, limits, reached, { bound: general[index]!, exclusion }),
        ),
      ),
    );
  };

  if (conditions.length ** 2 < 20 * MAX_CANDIDATES)
    addIfRoom(
      conditions.flatMap((condition, index) =>
        refinements(condition, index + 1).map(
          ({ both, exclusion }) =>
            () =>
              new Exclusion(both, [exclusions[index]!, exclusion]),
        ),
      ),
    );
  const tests = testsOfState(system).map((test) => [test, new Exclusion(test)] as const);
  candidates.push(...tests.map(([, exclusion]) => exclusion));
  addIfRoom(
    tests.flatMap(([a, first], index) =>
      tests.slice(index + 1).map(
        ([b, second]) =>
          () =>
            new Exclusion(and(a, b), [first, second]),
      ),
    ),
  );
  for (const region of new Set([
    ...numbers.map(({ appliesWhen }) => appliesWhen),
    ...(conditions.length <= MAX_CASES * 2 ? conditions : []),
  ])) {
    const related = numbers
      .filter(({ appliesWhen }) => and(region, appliesWhen) === region)
      .map(({ current }) => current);
    if (related.length > 1 && related.length <= MAX_LIMITS) candidates.push(new Equations(region, related));
  }
  for (const state of reached) for (const candidate of candidates) candidate.admit(state);
  addBounds(
    numbers.flatMap(
      ({ current, appliesWhen }) =>
        [
          [appliesWhen, current],
          [appliesWhen, negate(current)],
        ] as const,
    ),
  );
  if (numbers.length ** 2 < MAX_CANDIDATES)
    addBounds(
      numbers.flatMap((a) =>
        numbers
          .filter((b) => b !== a)
          .map((b) => [and(a.appliesWhen, b.appliesWhen), subtract(a.current, b.current)] as const),
      ),
    );
  return candidates;
}
