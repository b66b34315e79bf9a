// Two programs as one system, whose ticks say where the two disagree.
import { compareOutputs, type Difference } from "../../inspect/difference.js";
import { throwUsageError } from "../../support/arguments.js";
import { reached } from "../../support/stopwatch.js";
import type { Values } from "../../support/values.js";
import type { ProgramState, System, TransitionFunction } from "./system.js";

/** An output that differs, or else each program's time to its next deadline. */
export type Disagreement =
  Omit<Difference<unknown>, "tick" | "inputs"> | { readonly deadlines: readonly number[] };

/** A symbol, so that no resource can have the same name. */
const DISAGREEMENT = Symbol("disagreement");

export const disagreementIn = (tick: Values) => (tick as { [DISAGREEMENT]?: Disagreement })[DISAGREEMENT];

function outputsIn(tick: Values, { outputs }: System): Values {
  const values: Values = {};
  for (const name of outputs) values[name] = tick[name];
  return values;
}

const inputNames = ({ inputs }: System) => inputs.map(({ name }) => name);

/** Its ticks have the outputs of `original`. */
export class SideBySide implements System {
  readonly inputs;
  readonly clock;
  readonly outputs;
  readonly cells;
  readonly pathsRead = new Set<string>();
  comparesDeadlines = false;
  private firstDoubt: string | undefined;

  constructor(
    private readonly original: System,
    private readonly changed: System,
  ) {
    const [ours, theirs] = [inputNames(original), inputNames(changed)];
    const odd = [...ours, ...theirs].find((name) => !ours.includes(name) || !theirs.includes(name));
    if (odd !== undefined)
      throwUsageError(`equivalent() expects programs with the same inputs, but only one has '${odd}'`);
    this.inputs = original.inputs;
    this.clock = original.clock;
    // An output with the name of an input is compared, but the tick has the input under that name.
    this.outputs = original.outputs.filter((name) => !ours.includes(name));
    this.cells = [...original.cells, ...changed.cells];
  }

  prepare(inputs: Values): TransitionFunction {
    const { original, changed, clock } = this;
    const [left, right] = [original.prepare(inputs, clock), changed.prepare(inputs, clock)];
    const split = original.cells.length;
    const shadowed = original.outputs.filter((name) => !this.outputs.includes(name));
    return (state, dt) => {
      const [tick, ours] = left(state.slice(0, split), dt);
      const [other, theirs] = right(state.slice(split), dt);
      const { difference, doubt } = compareOutputs(outputsIn(tick, original), outputsIn(other, changed));
      this.firstDoubt ??= doubt;
      for (const name of shadowed) tick[name] = inputs[name];
      const disagreement =
        difference ?? (this.comparesDeadlines ? this.compareDeadlines(ours, theirs) : undefined);
      return [Object.assign(tick, { [DISAGREEMENT]: disagreement }), [...ours, ...theirs]];
    };
  }

  dueIn(state: ProgramState): number {
    return this.original.dueIn(state.slice(0, this.original.cells.length));
  }

  doubt(): string | undefined {
    return this.firstDoubt;
  }

  private compareDeadlines(ours: ProgramState, theirs: ProgramState): Disagreement | undefined {
    const [a, b] = [this.original.dueIn(ours), this.changed.dueIn(theirs)];
    return reached(a, b) && reached(b, a) ? undefined : { deadlines: [a, b] };
  }
}
