import { acceptAll, type Values } from "../inputs.js";
import type { Layout } from "../layout.js";
import { once } from "../once.js";
import { planOf } from "../plan.js";
import { type Engine, reentered } from "./engine.js";
import { blankRegisters, evaluator } from "./evaluate.js";

/** A tick as a pure function: from checked inputs and the state to the outputs and the next state. */
export const reducerOf = /* @__PURE__ */ once((layout: Layout) => {
  const plan = planOf(layout);
  const evaluate = evaluator(plan);
  const blank = blankRegisters(plan);
  const unused = plan.registers;
  const inputs = layout.inputs.map((ref) => plan.reads.get(ref) ?? unused);
  const before = layout.cells.map(({ ref }) => plan.reads.get(ref) ?? unused);
  const after = layout.cells.map(({ ref }) => plan.writes.get(ref));
  return (values: readonly unknown[], state: readonly unknown[]): [Values, unknown[]] => {
    const registers = blank.slice();
    inputs.forEach((register, index) => (registers[register] = values[index]));
    before.forEach((register, index) => (registers[register] = state[index]));
    evaluate(registers);
    const outputs: Values = {};
    for (const ref of layout.outputs) outputs[ref.name] = registers[plan.writes.get(ref)!];
    return [
      outputs,
      after.map((register, index) => (register === undefined ? state[index] : registers[register])),
    ];
  };
});

export const portable: Engine = (layout) => {
  const reduce = reducerOf(layout);
  return (state) => {
    let busy = false;
    return {
      step: (inputs) => {
        if (busy) reentered();
        busy = true;
        try {
          const result = reduce(acceptAll(layout.inputs, inputs), state);
          state = result[1];
          return result[0];
        } finally {
          busy = false;
        }
      },
      state: () => state,
    };
  };
};
