// The predicates of formulas, interpreted on a symbolic tick.
import { Syntax } from "../../logic/syntax.js";
import { isObjectValue, truthy, typeOf } from "../javascript/conversions.js";
import { type Executor, type PathFault, STOPPED } from "../javascript/executor.js";
import { call } from "../javascript/functions.js";
import { type HeapObject, makeRecord } from "../javascript/heap.js";
import { hasProperty } from "../javascript/properties.js";
import { and, anyOf, ite, not } from "../smt/boolean.js";
import { FALSE, type Expr, TRUE, variable } from "../smt/term.js";
import type { JsValue } from "../values/value.js";
import type { SymbolicTick } from "./tick.js";

export const anyFault = (faults: readonly PathFault[]) => anyOf(faults.map(({ guard }) => guard));

export class Predicates {
  /** Where a predicate throws or cannot be read. */
  readonly faults: PathFault[] = [];
  /** The truth of every predicate. */
  readonly truths: Expr[] = [];
  private readonly tickFails: Expr;

  constructor(
    private readonly executor: Executor,
    private readonly tick: SymbolicTick,
  ) {
    this.tickFails = anyFault(tick.faults);
  }

  readonly ofRule = (predicate: Syntax, isCalled: Expr): Expr => {
    const { inputs, outputs, probes } = this.tick;
    const known = and(isCalled, not(this.tickFails));
    const { truth, faults } = this.run(predicate, known, () => [
      makeRecord(this.executor, [...inputs, ...outputs]),
      probes.names,
    ]);
    this.faults.push(...faults.map((fault) => ({ ...fault, guard: and(known, fault.guard) })));
    this.truths.push(truth);
    return truth;
  };

  /** A tick that throws is ruled out only if its inputs alone break the assumption. All else about it is unknown. */
  readonly ofAssumption = (predicate: Syntax, isCalled: Expr): Expr => {
    const truth = this.ofRule(predicate, isCalled);
    if (this.tickFails === FALSE) return truth;
    const { executor } = this;
    const open = (object: HeapObject) => Object.assign(object, { isOpen: true });
    const onInputs = this.run(predicate, TRUE, () => [
      open(makeRecord(executor, this.tick.inputs)),
      open(makeRecord(executor)),
    ]);
    return ite(this.tickFails, ite(anyFault(onInputs.faults), variable("Bool"), onInputs.truth), truth);
  };

  private run(
    { operator, predicate }: Syntax,
    known: Expr,
    records: () => [tick: HeapObject, names: HeapObject],
  ) {
    const { executor } = this;
    const { result, faults } = executor.run(() => {
      const [tick, names] = records();
      executor.generation++;
      const value = call(executor, predicate, undefined, operator === "inside" ? [names, tick] : [tick]);
      executor.split(value, (content) => this.requireTruthValue(content));
      return truthy(executor, value);
    }, known);
    return { truth: result === STOPPED ? FALSE : result, faults };
  }

  /** The real monitor throws for a function, a formula or a promise. */
  private requireTruthValue(value: JsValue): void {
    const { executor } = this;
    if (!isObjectValue(value)) return;
    const isRefused = typeOf(value) === "function" || value instanceof Syntax;
    const fails = isRefused ? TRUE : truthy(executor, hasProperty(executor, value, "then", false));
    executor.choose(fails, () => executor.raise(() => undefined));
  }
}
