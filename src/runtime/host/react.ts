import { useCallback, useState } from "react";
import { type Program, programOf, type ProgramValue } from "../../dsl/program.js";
import { initialValues } from "../lowering/cells.js";
import { reducerOf } from "../engines/portable.js";
import { acceptAll } from "../inputs.js";
import { layoutOf } from "../lowering/layout.js";

interface Run {
  readonly program: ProgramValue;
  readonly state: readonly unknown[];
  readonly outputs?: unknown;
}

const fresh = (program: ProgramValue): Run => ({ program, state: initialValues(layoutOf(program).cells) });

/**
 * Runs a program in a component. It gives the outputs of the latest tick, `undefined` before the first,
 * and a stable function that runs a tick. A different program starts afresh, so define it outside the component.
 * @example const [outputs, step] = useProgram(thermostat);
 */
export function useProgram<Inputs, Outputs>(
  program: Program<Inputs, Outputs>,
): [outputs: Outputs | undefined, step: (inputs: Inputs) => void] {
  const current = programOf("useProgram()", program);
  // The state is a value and a tick is a pure function, so React may repeat, defer or discard any of them.
  const [run, setRun] = useState(() => fresh(current));
  if (run.program !== current) setRun(fresh(current));

  const step = useCallback(
    (given: Inputs) => {
      const layout = layoutOf(current);
      // Checked now, so that bad inputs throw in the caller and not in a later render.
      const inputs = acceptAll(layout.inputs, given);
      setRun((before) => {
        if (before.program !== current) return before;
        const [outputs, state] = reducerOf(layout)(inputs, before.state, true);
        return { program: current, state, outputs };
      });
    },
    [current],
  );
  return [run.program === current ? (run.outputs as Outputs | undefined) : undefined, step];
}
