// One symbolic tick of a program under its driver, from any state that it can be in.
import { ProgramValue } from "../../dsl/program.js";
import { reducerOf } from "../../runtime/interpreters/portable.js";
import { type Cell, timingsFor } from "../../runtime/lowering/cells.js";
import { type Layout, layoutOf } from "../../runtime/lowering/layout.js";
import { type DriverModel, UNTIL_DEADLINE } from "../../verify/model/driver.js";
import type { InputVariables } from "../inputs/variables.js";
import { withNumber } from "../javascript/conversions.js";
import { type Executor, type PathFault, STOPPED } from "../javascript/executor.js";
import { call } from "../javascript/functions.js";
import { makeArray, makeRecord } from "../javascript/heap.js";
import { getProperty } from "../javascript/properties.js";
import { not, or } from "../smt/boolean.js";
import { StateVariables } from "../smt/state.js";
import { FALSE, type Expr, TRUE } from "../smt/term.js";
import { minimum } from "../values/math.js";
import type { JsValue } from "../values/value.js";
import { SymbolicCell } from "./cell.js";
import { SymbolicProbes } from "./probes.js";
import { Shape, unboundedState, Widening } from "./shape.js";
import { adaptLibrary, withoutRounding } from "./time.js";

export interface SymbolicTick {
  readonly state: StateVariables;
  /** Each piece of state before the tick, with its variables. */
  readonly cells: readonly {
    readonly cell: Cell;
    readonly value: JsValue;
    readonly variables: readonly Expr[];
  }[];
  /** The inputs as they are given, with the clock as the driver sets it. */
  readonly inputs: ReadonlyMap<string, JsValue>;
  readonly outputs: ReadonlyMap<string, JsValue>;
  readonly probes: SymbolicProbes;
  readonly faults: readonly PathFault[];
  /** There is no such tick: a schema rejects one of its own values, or the driver would sleep for ever. */
  readonly isRuledOut: Expr;
  readonly dt: JsValue;
  /** The seconds to the next deadline, before and after the tick. Only `onDemand()` asks. */
  readonly dueBefore: JsValue;
  readonly dueAfter: JsValue;
}

const MAX_ROUNDS = 60;

/** The interpreter's steps for one tick, and for all the rounds together. */
const [FUEL_PER_TICK, TOTAL_FUEL] = [800_000, 2_500_000];

export class TickEncoder {
  private readonly probes: SymbolicProbes;
  private readonly layout: Layout;
  private readonly shapes: Shape[];

  constructor(
    private readonly executor: Executor,
    { inputs, outputs, internals, body }: ProgramValue,
    private readonly variables: InputVariables,
    private readonly driver: DriverModel | undefined,
    recordsNames: boolean,
  ) {
    this.probes = new SymbolicProbes(executor, body, recordsNames);
    this.layout = layoutOf(new ProgramValue(inputs, outputs, internals, this.probes.body));
    this.shapes = this.layout.cells.map(() => new Shape());
  }

  encode(): SymbolicTick {
    const { executor, shapes } = this;
    const { cells } = this.layout;
    const widening = new Widening(executor);
    executor.fuel = FUEL_PER_TICK;
    cells.forEach(({ key, ref }, index) => widening.include(key, shapes[index]!, ref.initial));
    for (let [round, spent] = [1, 0]; ; round++) {
      executor.fuel = FUEL_PER_TICK;
      const { tick, symbolic, next } = this.run();
      widening.grown = undefined;
      next?.forEach((value, index) => widening.include(cells[index]!.key, shapes[index]!, value));
      spent += FUEL_PER_TICK - executor.fuel;
      if (widening.grown === undefined) {
        executor.fuel = FUEL_PER_TICK;
        next?.forEach((value, index) =>
          symbolic[index]!.store([[TRUE, value]], (variable, term) => (variable.next = term)),
        );
        cells.forEach(({ ref }, index) =>
          symbolic[index]!.store([[TRUE, ref.initial]], (variable, term) => (variable.initial = term.value!)),
        );
        executor.fuel = FUEL_PER_TICK;
        return tick;
      }
      if (round === MAX_ROUNDS || spent > TOTAL_FUEL)
        throw unboundedState(widening.grown, "keeps taking new forms");
    }
  }

  private run(): { tick: SymbolicTick; symbolic: SymbolicCell[]; next: JsValue[] | undefined } {
    const { executor, layout, variables, probes } = this;
    const state = new StateVariables();
    const inputs = new Map([...variables.given].map(([{ ref }, value]) => [ref.name, value]));
    const outputs = new Map<string, JsValue>();
    const tick = {
      state,
      cells: [] as SymbolicTick["cells"][number][],
      inputs,
      outputs,
      probes,
      isRuledOut: FALSE,
    };
    const times: { dt: JsValue; dueBefore: JsValue; dueAfter: JsValue } = {
      dt: 0,
      dueBefore: Infinity,
      dueAfter: Infinity,
    };
    const symbolic: SymbolicCell[] = [];

    const fail = () => executor.raise(() => undefined);
    const ruleOut = () => ((tick.isRuledOut = or(tick.isRuledOut, executor.path)), fail());

    const { result, faults } = executor.run(() => {
      executor.facts = [];
      executor.generation++;
      adaptLibrary(executor);
      probes.startTick();
      layout.cells.forEach((cell, index) => {
        const first = state.all.length;
        const { value } = (symbolic[index] = new SymbolicCell(executor, state, this.shapes[index]!));
        tick.cells.push({ cell, value, variables: state.all.slice(first).map(({ current }) => current) });
      });
      const before = makeArray(
        executor,
        symbolic.map(({ value }) => value),
      );
      times.dueBefore = this.dueIn(before);

      const record = makeRecord(executor);
      for (const input of variables.inputs) {
        const { name, kind } = input.ref;
        let value = variables.read(input, input.isFromSchema ? ruleOut : fail);
        if (kind === "clock")
          inputs.set(name, (value = times.dt = this.stepOf(value, times.dueBefore, state, ruleOut)));
        record.define(name, value);
      }
      const pair = call(executor, reducerOf(layout), undefined, [record, before, true]);
      const [results, after] = [getProperty(executor, pair, "0"), getProperty(executor, pair, "1")];
      for (const { name } of layout.outputs) outputs.set(name, getProperty(executor, results, name));
      times.dueAfter = this.dueIn(after);
      return layout.cells.map((_, index) => getProperty(executor, after, String(index)));
    });
    executor.path = TRUE;
    return { tick: { ...tick, ...times, faults }, symbolic, next: result === STOPPED ? undefined : result };
  }

  private dueIn(values: JsValue): JsValue {
    const { executor } = this;
    if (this.driver?.name !== "onDemand") return Infinity;
    const timings = timingsFor(this.layout.cells);
    return withoutRounding(executor, () =>
      call(executor, getProperty(executor, timings, "due"), timings, [values]),
    );
  }

  /** A driver's first step is 0, and no step passes a deadline. An infinite step sleeps until that deadline. */
  private stepOf(wanted: JsValue, due: JsValue, state: StateVariables, ruleOut: () => never): JsValue {
    const { executor } = this;
    const cutShort = () =>
      withNumber(executor, wanted, (a) =>
        withNumber(executor, due, (b) => minimum(executor.arithmetic, a, b)),
      );
    const shortest = due === Infinity ? wanted : withoutRounding(executor, cutShort);
    const step = executor.split(shortest, (seconds) =>
      seconds === Infinity ? (this.driver ? ruleOut() : UNTIL_DEADLINE) : seconds,
    );
    if (!this.driver) return step;
    return executor.arithmetic.union([
      [state.isFirstTick, 0],
      [not(state.isFirstTick), step],
    ]);
  }
}
