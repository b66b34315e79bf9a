// Runs the model and the real program side by side. A difference between them is a fault in the prover, or a
// callback that is not pure, so it is an error and never a verdict.
import { same } from "../../support/equality.js";
import { MolholesError } from "../../support/errors.js";
import type { Run } from "../../verify/replay/replay.js";
import { formatValue } from "../../verify/report/format.js";
import type { Picks } from "../inputs/value-set.js";
import { concreteValue } from "../javascript/concrete.js";
import { UnsupportedError } from "../javascript/executor.js";
import { UnassignedVariable, Valuation } from "../smt/evaluate.js";
import type { ExprValue, Expr } from "../smt/term.js";
import type { Assignment } from "../solver/session.js";
import type { SymbolicModel } from "../system/model.js";
import { MAX_WHOLE } from "../values/value.js";
import type { Runner } from "./runner.js";

/** `undefined` if the value depends on a choice that only the solver makes. */
export function ifDetermined<Result>(compute: () => Result): Result | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof UnassignedVariable) return undefined;
    throw error;
  }
}

const MAX_DENOMINATOR = 2n ** 400n;

export class Lockstep {
  /** The conditions that have been true on some tick, among those of the modes and of `implies`. */
  readonly occurred = new Set<Expr>();

  constructor(
    private readonly model: SymbolicModel,
    private readonly runner: Runner,
  ) {}

  /**
   * Says whether the real run fails, in a way that the model's arithmetic agrees with. Throws `UnsupportedError` if
   * the run reaches code that could not be read.
   */
  run(ticks: Iterable<Picks>, limit: number): boolean {
    const { model, runner } = this;
    const variables = model.tick.state.all;
    const watched = [...model.tick.probes.modes.values(), ...model.conditions.values()];
    let state: Assignment = new Map(variables.map(({ current, initial }) => [current, initial]));
    let [real, mayDiffer] = [runner.start, false];
    for (const picks of ticks) {
      if (limit-- <= 0) break;
      const after = runner.extend(real, picks);
      if (!after) continue;
      real = after;
      const valuation = new Valuation([...state, ...model.inputs.assignmentFor(picks)]);
      const difference = this.differenceOn(valuation, real);
      const next = variables.flatMap(({ current, next: term }): [Expr, ExprValue][] => {
        const value = ifDetermined(() => valuation.of(term));
        return value === undefined ? [] : [[current, value]];
      });
      const isFine = ifDetermined(() => !valuation.isTrue(model.fails));
      mayDiffer ||= this.explainsDifferences(valuation, next, real);
      if (difference !== undefined && !mayDiffer) throw mismatch(difference, real);
      if (difference !== undefined) return false;
      if (isFine === false) return true;
      if (real.thrown || real.claimed.violation) return !mayDiffer;
      for (const condition of watched)
        if (ifDetermined(() => valuation.isTrue(condition))) this.occurred.add(condition);
      if (next.some(([, value]) => typeof value === "object" && value.denominator > MAX_DENOMINATOR))
        return false;
      state = new Map(next);
    }
    return !mayDiffer;
  }

  private differenceOn(valuation: Valuation, real: Run): string | undefined {
    const { tick, faults, executor, truths, rulesFail } = this.model;
    const fault = ifDetermined(() => faults.find(({ guard }) => valuation.isTrue(guard)) ?? "none");
    if (fault === undefined) return undefined;
    if (fault !== "none" && fault.limitation && !real.thrown) throw new UnsupportedError(fault.limitation);
    if ((fault !== "none") !== (real.thrown !== undefined))
      return `the tick ${real.thrown ? "throws" : "does not throw"}`;
    if (real.thrown) return undefined;
    for (const truth of truths) ifDetermined(() => valuation.of(truth));
    for (const [name, value] of tick.outputs) {
      const [expected] = ifDetermined(() => [concreteValue(value, valuation, executor.strings)]) ?? [
        real.tick![name],
      ];
      if (!this.agrees(expected, real.tick![name]))
        return `'${name}' is ${formatValue(real.tick![name], 80)}, and not ${formatValue(expected, 80)}`;
    }
    const fails = ifDetermined(() => valuation.isTrue(rulesFail));
    return fails === false && real.claimed.violation ? "the rule fails" : undefined;
  }

  /** Errors are compared by class, since the model knows no more of them. */
  private agrees(expected: unknown, actual: unknown): boolean {
    if (expected instanceof Error) return actual instanceof Error;
    if (typeof expected === "number" && typeof actual === "number" && this.model.arithmetic === "exact")
      return same(expected + 0, actual + 0, 1e-9);
    if (
      Object.is(expected, actual) ||
      typeof expected !== "object" ||
      typeof actual !== "object" ||
      !expected ||
      !actual
    )
      return Object.is(expected, actual);
    const keys = Object.keys(expected);
    const isPartial = keys.length !== Object.keys(actual).length;
    return (
      !isPartial && keys.every((key) => this.agrees(Reflect.get(expected, key), Reflect.get(actual, key)))
    );
  }

  /** Whether this tick leaves what the model's arithmetic shares with the real one. */
  private explainsDifferences(valuation: Valuation, next: readonly [Expr, ExprValue][], real: Run): boolean {
    const { arithmetic, executor, tick, specification } = this.model;
    const numbers = [...valuation.seen].filter((value) => typeof value === "object");
    if (arithmetic === "exact")
      return numbers.some((value) => !value.isDouble) || executor.arithmetic.hasInexactConstant;
    const wholes = next.filter(([{ sort }]) => sort === "Int").map(([, value]) => value);
    if (
      executor.arithmetic.assumesSafeIntegers &&
      [...numbers, ...wholes].some(
        (value) =>
          typeof value === "object" &&
          value.isInteger &&
          !value.isDouble &&
          Math.abs(value.toDouble()) >= MAX_WHOLE,
      )
    )
      return true;
    // Real timers round away the last digits of steps such as 0.1, and of the waits that a driver computes.
    const dt = ifDetermined(() => concreteValue(tick.dt, valuation, executor.strings)) as number;
    const isPlain = (seconds: number) => Number.isInteger(seconds * 1024) && seconds < 2 ** 30;
    return (
      specification.inputs.some(({ ref }) => ref.kind === "clock") &&
      (!isPlain(dt) || !isPlain(real.dt) || executor.arithmetic.hasInexactConstant)
    );
  }
}

const mismatch = (difference: string, { tick }: Run) =>
  new MolholesError(
    "model-mismatch",
    `prove() read the program wrongly: on a real run ${difference}, at the tick ${formatValue(tick, 300)}. If its callbacks are pure, this is a bug in molholes`,
  );
