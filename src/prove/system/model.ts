// A program, its driver and its rules as one set of terms.
import type { ProgramValue } from "../../dsl/program.js";
import type { Syntax } from "../../logic/syntax.js";
import type { DriverModel } from "../../verify/model/driver.js";
import { choicesIn, type ProofInput } from "../inputs/value-set.js";
import { InputVariables } from "../inputs/variables.js";
import { isUndefined } from "../javascript/conversions.js";
import { Executor, type PathFault } from "../javascript/executor.js";
import { areEqual } from "../javascript/operators.js";
import type { Reflection } from "../javascript/reflection.js";
import { AtomEncoder } from "../rules/atoms.js";
import { assumptionMonitor, type Monitor, ruleMonitor } from "../rules/monitor.js";
import { allOf, and, ite, not, or } from "../smt/boolean.js";
import { add, atMost, equal, ONE, ZERO } from "../smt/numeric.js";
import { exactly, FALSE, type Expr, TRUE } from "../smt/term.js";
import type { ArithmeticKind, NumberValue } from "../values/arithmetic.js";
import { casesOf, selectTerm } from "../values/value.js";
import { anyFault, Predicates } from "./predicates.js";
import { type SymbolicTick, TickEncoder } from "./tick.js";
import { toleranceIn, withoutRounding } from "./time.js";

/** What is to be proved. */
export interface Specification {
  readonly program: ProgramValue;
  readonly inputs: readonly ProofInput[];
  readonly driver: DriverModel | undefined;
  readonly claim: Syntax;
  readonly assumption: Syntax | undefined;
  readonly lemmas: readonly Syntax[];
}

export class SymbolicModel {
  readonly executor: Executor;
  readonly inputs: InputVariables;
  readonly tick: SymbolicTick;
  /** The tick is one that the schemas and the assumption allow. */
  readonly isAllowed: Expr;
  /** Where the program or a predicate throws or cannot be read, in the order in which they run. */
  readonly faults: readonly PathFault[];
  /** The claim or a lemma fails on this tick. */
  readonly rulesFail: Expr;
  /** There is a fault, or a rule fails. */
  readonly fails: Expr;
  /** The truth of every predicate. */
  readonly truths: readonly Expr[];
  /** For each `implies` of the claim, the ticks on which its condition is true. */
  readonly conditions: ReadonlyMap<Syntax, Expr>;
  /** The tick was asked for at once, and has no event and no changed input. */
  readonly isQuiet: Expr;
  /** How many ticks in a row have been quiet, this one included. */
  private readonly quietTicks: Expr;

  constructor(
    readonly specification: Specification,
    readonly arithmetic: ArithmeticKind,
    reflection: Reflection,
    /** Called every so often. It may throw, to stop. */
    poll: () => void,
  ) {
    const { program, inputs, driver, claim, assumption, lemmas } = specification;
    const executor = (this.executor = new Executor(reflection, arithmetic, 1e9, poll));
    this.inputs = new InputVariables(executor, inputs);
    const usesNames = [claim, assumption, ...lemmas].some((formula) => formula?.usesNames);
    const tick = (this.tick = new TickEncoder(executor, program, this.inputs, driver, usesNames).encode());

    const { lift } = executor.arithmetic;
    const clock = {
      dt: selectTerm(casesOf(tick.dt).map(([guard, dt]) => [guard, lift(dt as NumberValue).term])),
      tolerance: exactly(toleranceIn(executor)),
      seconds: (value: number) => lift(value).term,
    };
    const [ofRules, ofAssumption] = [new Predicates(executor, tick), new Predicates(executor, tick)];
    const ruleAtoms = new AtomEncoder(tick.state, clock, ofRules.ofRule);
    const assumedAtoms = new AtomEncoder(tick.state, clock, ofAssumption.ofAssumption);
    const assumed = assumption && assumptionMonitor(assumedAtoms, assumption);
    const isDue = (due: unknown, seconds: number) =>
      driver?.name === "onDemand" ? withoutRounding(executor, () => areEqual(executor, due, seconds)) : FALSE;
    const mayEnd = and(isDue(tick.dueAfter, Infinity), not(assumed?.failsInSilence ?? FALSE));
    const failureOf = ({ fails, failsInSilence }: Monitor) => or(fails, and(mayEnd, failsInSilence));
    const claimFails = failureOf(ruleMonitor(ruleAtoms, claim));
    this.conditions = new Map(ruleAtoms.conditions);
    this.rulesFail = or(claimFails, ...lemmas.map((lemma) => failureOf(ruleMonitor(ruleAtoms, lemma))));
    this.truths = [...ofAssumption.truths, ...ofRules.truths];

    const overflows = [...assumedAtoms.overflows, ...ruleAtoms.overflows].map(
      ([guard, operator]): PathFault => ({
        guard,
        limitation: {
          subject: `The part ${String(operator)}`,
          construct: "can have too many windows open at once",
          advice: "Widen its window, start it at 0, or give dt a larger minimum.",
        },
      }),
    );
    this.faults = [...tick.faults, ...ofAssumption.faults, ...ofRules.faults, ...overflows].filter(
      ({ guard }) => guard !== FALSE,
    );
    this.fails = or(anyFault(this.faults), this.rulesFail);
    this.isAllowed = and(
      not(tick.isRuledOut),
      or(not(assumed?.fails ?? FALSE), anyFault(ofAssumption.faults)),
    );
    const wasDueAtOnce = isDue(tick.dueBefore, 0);
    this.isQuiet =
      wasDueAtOnce === FALSE ? FALSE : and(wasDueAtOnce, not(tick.state.isFirstTick), this.inputsAreAtRest());
    const count = tick.state.add("Int", ZERO.value!);
    tick.state.facts.push(atMost(ZERO, count.current));
    this.quietTicks = count.next = ite(this.isQuiet, add(count.current, ONE), ZERO);
  }

  /** The tick is fine: nothing throws, no rule fails, and fewer than `maxQuietTicks` quiet ticks have come in a row. */
  isFine(maxQuietTicks: number): Expr {
    return not(or(this.fails, atMost(exactly(maxQuietTicks), this.quietTicks)));
  }

  /** Equal inputs can always be picked by equal variables, so it is enough to compare those. */
  private inputsAreAtRest(): Expr {
    const { state } = this.tick;
    const isUnchanged = (variable: Expr) => {
      const before = Object.assign(state.add(variable.sort, variable.sort === "Bool" ? false : ZERO.value!), {
        next: variable,
      });
      return equal(before.current, variable);
    };
    const isAtRest = [...this.inputs.given].map(([{ ref, values }, value]) => {
      if (ref.kind === "clock") return TRUE;
      return ref.optional
        ? isUndefined(value)
        : allOf(this.inputs.variablesOf(choicesIn(values)).map(isUnchanged));
    });
    return allOf(isAtRest);
  }
}
