// The portable engine, which runs the plan without generating code.
import { accept, asRecord, isPlain } from "./inputs.js";
import type { Values } from "../../support/values.js";
import type { Layout } from "../lowering/layout.js";
import { memoize } from "../../support/memoize.js";
import { planOf } from "../lowering/flatten.js";
import { type Engine, machineOf } from "./engine.js";
import { newArray, execute, gather, operandValue, prepare } from "./evaluate.js";

/** The program's tick as a `Reducer`. Its third argument says that the inputs have passed `acceptAll`. */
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
    const registers = newArray(plan.registers + 1);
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

export const portable: Engine = (layout) => (state) => machineOf(reducerOf(layout), state);
