import { accept, asRecord, isPlain } from "./inputs.js";
import { type Values } from "../../support/values.js";
import type { Layout } from "../lowering/layout.js";
import { memoize } from "../../support/memoize.js";
import { planOf } from "../lowering/flatten.js";
import { type Engine, throwReentrantStep } from "./engine.js";
import { blank, execute, gather, operandValue, prepare } from "./evaluate.js";

/** A tick as a pure function, from a record of inputs and a state to the outputs and the next state. */
export const reducerOf = /* @__PURE__ */ memoize((layout: Layout) => {
  const plan = planOf(layout);
  const { reads, writes } = plan;
  const { operand, instructions } = prepare(
    plan,
    layout.cells.map(({ ref }) => reads.get(ref)),
  );
  const inputs = layout.inputs.map((ref) => ({
    ref,
    name: ref.name,
    plain: isPlain(ref),
    to: reads.get(ref) ?? plan.registers,
  }));
  const outputs = layout.outputs.map((ref) => ({ name: ref.name, from: operand(writes.get(ref)!) }));
  const after = layout.cells.map(({ ref }, index) => (writes.has(ref) ? operand(writes.get(ref)!) : ~index));

  return (given: unknown, state: readonly unknown[], isChecked = false): [Values, unknown[]] => {
    const record = asRecord(given);
    const registers = blank(plan.registers + 1);
    for (const { ref, name, plain, to } of inputs) {
      const value = record[name];
      registers[to] =
        (plain && value !== undefined) || isChecked ? value : accept(layout.inputs, ref, record, value);
    }
    execute(instructions, registers, state);
    const results: Values = {};
    for (const { name, from } of outputs) results[name] = operandValue(from, registers, state);
    return [results, gather(after, registers, state)];
  };
});

export const portable: Engine = (layout) => {
  const reduce = reducerOf(layout);
  return (state) => {
    let [busy, hasTicked] = [false, false];
    return {
      step: (inputs) => {
        if (busy) throwReentrantStep();
        busy = true;
        try {
          const result = reduce(inputs, state);
          state = result[1];
          hasTicked = true;
          return result[0];
        } finally {
          busy = false;
        }
      },
      state: () => state,
      hasTicked: () => hasTicked,
    };
  };
};
