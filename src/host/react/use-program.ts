import { useCallback, useReducer } from "react";
import { refuseExtraArguments } from "../../support/arguments.js";
import { type AProgram, programOf, type ProgramValue } from "../../dsl/program.js";
import { reducerOf } from "../../runtime/interpreters/portable.js";
import { acceptAll } from "../../runtime/interpreters/inputs.js";
import { type Values } from "../../support/values.js";
import { initialValues } from "../../runtime/lowering/cells.js";
import { layoutOf } from "../../runtime/lowering/layout.js";
import type { NoOutputs } from "../arguments.js";
import { usePerProgram } from "./use-per-program.js";

/** Identifies a sequence of renders with the same program. Going back to an earlier program begins a new run. */
interface HookState {
  readonly program: ProgramValue;
}

interface RunState {
  readonly run: HookState;
  readonly state: readonly unknown[];
  readonly outputs: Values;
}

interface TickAction {
  readonly run: HookState;
  readonly inputs: Values;
}

/**
 * Runs a program in a component. It gives the outputs of the latest tick, `undefined` before the first,
 * and a stable function that runs a tick. A different program starts afresh, so define it outside the component.
 * @example const [outputs, step] = useProgram(thermostat);
 */
export function useProgram<Inputs, Outputs = NoOutputs>(
  program: AProgram<Inputs, Outputs>,
): [outputs: Outputs | undefined, step: (inputs: Inputs) => void] {
  refuseExtraArguments("useProgram()", arguments, 1);
  const value = programOf("useProgram()", program);
  const run = usePerProgram("useProgram()", value, (): HookState => ({ program: value }));

  // The state is a value and a tick is a pure function, so React may repeat, defer or discard any of them.
  // A run's first tick starts from the initial state. A separate reset action would be lost when React replays its queue.
  const [latest, dispatch] = useReducer((before: RunState | undefined, tick: TickAction) => {
    if (tick.run !== run) return before;
    const layout = layoutOf(run.program);
    const from = before?.run === run ? before.state : initialValues(layout.cells);
    const [outputs, state] = reducerOf(layout)(tick.inputs, from, true);
    return { run, state, outputs };
  }, undefined);

  const step = useCallback(
    // Checked now, so that bad inputs throw in the caller and not in a later render.
    (given: Inputs) => dispatch({ run, inputs: acceptAll(layoutOf(run.program).inputs, given) }),
    [run],
  );
  return [latest?.run === run ? (latest.outputs as Outputs) : undefined, step];
}
