import { expected, isObject, UsageError } from "../../dsl/errors.js";
import type { Syntax } from "../../dsl/logic/syntax.js";
import { programOf } from "../../dsl/program.js";
import type { Ref } from "../../dsl/resources.js";
import { pureStepOf } from "../engines/pure.js";
import { acceptAll, type Values } from "../inputs.js";
import type { Cell } from "../lowering/cells.js";
import { layoutOf } from "../lowering/layout.js";

export type State = readonly unknown[];

/** What is put to the test: a program, or two side by side. */
export interface Subject {
  readonly inputs: readonly Ref[];
  readonly outputs: readonly string[];
  readonly cells: readonly Cell[];
  /** Checks a record of inputs, and gives the tick that they make from any state. */
  prepare(inputs: Values): (state: State) => readonly [outputs: Values, state: State];
}

export function subjectOf(where: string, program: unknown): Subject {
  const layout = layoutOf(programOf(where, program));
  const { inputs, cells } = layout;
  const step = pureStepOf(layout);
  return {
    inputs,
    cells,
    outputs: layout.outputs.map(({ name }) => name),
    prepare(given) {
      const accepted = acceptAll(inputs, given);
      // A schema that makes an object makes a new one on each tick of a real run.
      const isRemade = inputs.some(({ name }) => isObject(accepted[name]) && accepted[name] !== given[name]);
      return isRemade ? (state) => step(acceptAll(inputs, given), state) : (state) => step(accepted, state);
    },
  };
}

export const clockOf = ({ inputs }: Subject) => inputs.find(({ kind }) => kind === "clock")?.name;

const refuse = (message: string): never => {
  throw new UsageError("invalid-argument", message);
};

/** Refuses a formula that would give false comfort, or that cannot be judged on this subject's ticks. */
export function requireFit(
  where: string,
  subject: Subject,
  claim: Syntax,
  assumed: Syntax | undefined,
): void {
  if (!claim.looksAhead && !claim.looksBack)
    refuse(
      `${where} got a formula with no temporal operator, which speaks of the first tick alone: wrap it in always()`,
    );
  if ((claim.needsClock || assumed?.needsClock) && clockOf(subject) === undefined)
    refuse(
      `${where} got a window in seconds, but the program has no clock: add dt: clock() to its resources`,
    );
  for (const { name } of subject.inputs)
    if (subject.outputs.includes(name))
      refuse(`${where} sees a tick as one record, but '${name}' is both an input and an output: rename one`);
}

/** The entry of the option `inputs` for each input. */
export function entriesFor(
  where: string,
  { inputs }: Subject,
  given: unknown,
): [name: string, entry: unknown][] {
  if (!isObject(given)) expected(`${where}, for inputs,`, "a record with the values of each input", given);
  for (const name of Object.keys(given))
    if (!inputs.some((ref) => ref.name === name))
      refuse(`${where} got values for '${name}', which is not an input`);
  return inputs.map(({ name, optional }) => {
    const entry = Object.hasOwn(given, name) ? given[name] : undefined;
    if (entry === undefined || (Array.isArray(entry) && entry.length === 0))
      refuse(
        `${where} has no values for input '${name}': list those that it can take${optional ? ", with undefined for no event" : ""}`,
      );
    return [name, entry];
  });
}
