// A program as a transition system: a pure function from a state and inputs to a tick and the next state.
import { ProgramValue } from "../../dsl/program.js";
import type { Ref } from "../../dsl/resources.js";
import { BOUND_NAMES } from "../../logic/syntax.js";
import { canGenerateCode } from "../../runtime/compiler/compiled.js";
import { pureStepOf } from "../../runtime/compiler/pure.js";
import { evaluateSource, quote } from "../../runtime/compiler/source.js";
import { acceptAll } from "../../runtime/interpreters/inputs.js";
import { type Cell, timingsFor } from "../../runtime/lowering/cells.js";
import { type Layout, layoutOf } from "../../runtime/lowering/layout.js";
import { isObject, type Values } from "../../support/values.js";
import { roundedWait } from "./driver.js";
import { MutationGuard } from "./listed-objects.js";
import type { ModeRecorder } from "./modes.js";
import { NameRecorder } from "./names.js";

/** One value for each cell. */
export type ProgramState = readonly unknown[];

/** Runs a tick on which the clock, if there is one, reads `dt`. The tick has the inputs as they were given. */
export type TransitionFunction = (
  state: ProgramState,
  dt: number,
) => readonly [tick: Values, state: ProgramState];

/** One program, or for `equivalent` two side by side. */
export interface System {
  readonly inputs: readonly Ref[];
  /** The name of the input that is the clock. */
  readonly clock: string | undefined;
  readonly outputs: readonly string[];
  readonly cells: readonly Cell[];
  /** The paths that `inside` has read so far. */
  readonly pathsRead: ReadonlySet<string>;
  /**
   * Validates a record of inputs. The transition puts its `dt` in the input `clock`, and throws `Inconclusive` if a
   * callback changes an input in place.
   */
  prepare(inputs: Values, clock?: string): TransitionFunction;
  /** The seconds until the next deadline, or `Infinity`. */
  dueIn(state: ProgramState): number;
  /** Why the ticks so far are not enough for a proof, if they are not. */
  doubt?(): string | undefined;
}

/** What to record beside the outputs. Each slows a tick down. */
export interface Probes {
  readonly names?: boolean;
  readonly modes?: ModeRecorder | undefined;
}

type Merge = (inputs: Values, outputs: Values) => Values;

/** Spreading two records would take longer than all the rest of a step in a search. */
function mergeFor({ inputs, outputs }: Layout): Merge {
  if (!canGenerateCode()) return (given, results) => Object.assign({}, given, results);
  const fields = (refs: readonly Ref[], from: string) =>
    refs.map(({ name }) => `${quote(name)}:${from}[${quote(name)}],`).join("");
  return evaluateSource(`return(i,o)=>({${fields(inputs, "i")}${fields(outputs, "o")}})`, []) as Merge;
}

function guarded(
  transition: TransitionFunction,
  requireUnchanged: (() => void) | undefined,
): TransitionFunction {
  if (!requireUnchanged) return transition;
  return (state, dt) => {
    try {
      return transition(state, dt);
    } finally {
      requireUnchanged();
    }
  };
}

export function systemOf(program: ProgramValue, probes: Probes = {}): System {
  const { modes } = probes;
  const names = probes.names ? new NameRecorder(program.body) : undefined;
  const body = modes?.probed(names?.body ?? program.body) ?? names?.body ?? program.body;
  const layout = layoutOf(
    body === program.body
      ? program
      : new ProgramValue(program.inputs, program.outputs, program.internals, body),
  );
  const { inputs, cells } = layout;
  const [step, merge, guard] = [pureStepOf(layout), mergeFor(layout), new MutationGuard()];
  const ownClock = inputs.find(({ kind }) => kind === "clock")?.name;
  const { due } = timingsFor(cells);

  function prepare(record: Values, clock = ownClock): TransitionFunction {
    const given = { ...record };
    const accepted = acceptAll(inputs, given);
    // A schema that makes an object makes a new one on each tick of a real run.
    const isRemade = inputs.some(({ name }) => isObject(accepted[name]) && accepted[name] !== given[name]);
    let lastDt: number | undefined;
    return guarded((state, dt) => {
      if (clock !== undefined && dt !== lastDt) given[clock] = accepted[clock] = lastDt = dt;
      names?.startTick();
      const result = step(isRemade ? acceptAll(inputs, given) : accepted, state);
      result[0] = merge(given, result[0]);
      if (names) Object.defineProperty(result[0], BOUND_NAMES, { value: names.names() });
      return result;
    }, guard.watch(record));
  }

  return {
    inputs,
    clock: ownClock,
    cells,
    outputs: layout.outputs.map(({ name }) => name),
    pathsRead: names?.pathsRead ?? new Set(),
    prepare,
    dueIn: (state) => roundedWait(due(state)),
  };
}
