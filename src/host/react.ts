import { useCallback, useReducer, useState } from "react";
import { throwUsageError } from "../support/arguments.js";
import { type AProgram, programOf, type ProgramValue } from "../dsl/program.js";
import { reducerOf } from "../runtime/interpreters/portable.js";
import { acceptAll } from "../runtime/interpreters/inputs.js";
import { type Values } from "../support/values.js";
import { initialValues } from "../runtime/lowering/cells.js";
import { layoutOf } from "../runtime/lowering/layout.js";
import type { NoOutputs } from "./arguments.js";

/** One stretch of renders with the same program. Going back to a program begins a new one. */
interface Run {
  readonly program: ProgramValue;
  /** How many renders in a row have each brought a new program. */
  changes: number;
}

interface Progress {
  readonly run: Run;
  readonly state: readonly unknown[];
  readonly outputs: Values;
}

interface Tick {
  readonly run: Run;
  readonly inputs: Values;
}

/** React gives up at 25, with a message that does not say why. */
const MAX_CHANGES = 10;

function useRun(program: ProgramValue): Run {
  const [run, setRun] = useState<Run>({ program, changes: 0 });
  if (run.program === program) {
    run.changes = 0;
    return run;
  }
  if (run.changes === MAX_CHANGES)
    throwUsageError(
      "useProgram() is given a new program on every render: build it outside the component, or in useMemo",
    );
  const next = { program, changes: run.changes + 1 };
  setRun(next);
  return next;
}

/**
 * Runs a program in a component. It gives the outputs of the latest tick, `undefined` before the first,
 * and a stable function that runs a tick. A different program starts afresh, so define it outside the component.
 * @example const [outputs, step] = useProgram(thermostat);
 */
export function useProgram<Inputs, Outputs = NoOutputs>(
  program: AProgram<Inputs, Outputs>,
): [outputs: Outputs | undefined, step: (inputs: Inputs) => void] {
  const run = useRun(programOf("useProgram()", program));

  // The state is a value and a tick is a pure function, so React may repeat, defer or discard any of them.
  // A run's first tick starts it afresh. A reset in this queue would be lost when React replays it.
  const [progress, dispatch] = useReducer((before: Progress | undefined, tick: Tick) => {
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
  return [progress?.run === run ? (progress.outputs as Outputs) : undefined, step];
}
