// The predicates of formulas, interpreted on a symbolic tick.
import { Syntax } from "../../logic/syntax.js";
import { isObjectValue, truthy, typeOf } from "../javascript/conversions.js";
import { type Execution, type Fault, STOPPED } from "../javascript/execution.js";
import { call } from "../javascript/functions.js";
import { type HeapObject, makeRecord } from "../javascript/heap.js";
import { hasProperty } from "../javascript/properties.js";
import { and, anyOf, ite, not } from "../smt/boolean.js";
import { FALSE, type Term, TRUE, variable } from "../smt/term.js";
import type { Value } from "../values/value.js";
import type { SymbolicTick } from "./tick.js";

export const anyFault = (faults: readonly Fault[]) => anyOf(faults.map(({ guard }) => guard));

export class Predicates {
  /** Where a predicate throws or cannot be read. */
  readonly faults: Fault[] = [];
  /** The truth of every predicate. */
  readonly truths: Term[] = [];
  private readonly tickFails: Term;

  constructor(
    private readonly execution: Execution,
    private readonly tick: SymbolicTick,
  ) {
    this.tickFails = anyFault(tick.faults);
  }

  readonly ofRule = (predicate: Syntax, isCalled: Term): Term => {
    const { inputs, outputs, probes } = this.tick;
    const known = and(isCalled, not(this.tickFails));
    const { truth, faults } = this.run(predicate, known, () => [
      makeRecord(this.execution, [...inputs, ...outputs]),
      probes.names,
    ]);
    this.faults.push(...faults.map((fault) => ({ ...fault, guard: and(known, fault.guard) })));
    this.truths.push(truth);
    return truth;
  };

  /** A tick that throws is ruled out only if its inputs alone break the assumption. All else about it is unknown. */
  readonly ofAssumption = (predicate: Syntax, isCalled: Term): Term => {
    const truth = this.ofRule(predicate, isCalled);
    if (this.tickFails === FALSE) return truth;
    const { execution } = this;
    const open = (object: HeapObject) => Object.assign(object, { isOpen: true });
    const blind = this.run(predicate, TRUE, () => [
      open(makeRecord(execution, this.tick.inputs)),
      open(makeRecord(execution)),
    ]);
    return ite(this.tickFails, ite(anyFault(blind.faults), variable("Bool"), blind.truth), truth);
  };

  private run(
    { operator, predicate }: Syntax,
    known: Term,
    records: () => [tick: HeapObject, names: HeapObject],
  ) {
    const { execution } = this;
    const { result, faults } = execution.run(() => {
      const [tick, names] = records();
      execution.generation++;
      const value = call(execution, predicate, undefined, operator === "inside" ? [names, tick] : [tick]);
      execution.split(value, (content) => this.requireTruthValue(content));
      return truthy(execution, value);
    }, known);
    return { truth: result === STOPPED ? FALSE : result, faults };
  }

  /** The real monitor throws for a function, a formula or a promise. */
  private requireTruthValue(value: Value): void {
    const { execution } = this;
    if (!isObjectValue(value)) return;
    const isRefused = typeOf(value) === "function" || value instanceof Syntax;
    const fails = isRefused ? TRUE : truthy(execution, hasProperty(execution, value, "then", false));
    execution.choose(fails, () => execution.raise(() => undefined));
  }
}
