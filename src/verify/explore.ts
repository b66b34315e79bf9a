// What `verify` and `equivalent` share: from their options, through a search, to a verdict.
import type { Formula } from "../logic/formula.js";
import { requireFunction, requireNumber, throwUsageError } from "../support/arguments.js";
import type { Driver } from "../support/driver.js";
import type { Values } from "../support/values.js";
import { UNTIL_DEADLINE } from "./model/driver.js";
import { Inconclusive } from "./model/inconclusive.js";
import type { InputDomains } from "./model/inputs.js";
import type { ModeRecorder } from "./model/modes.js";
import type { DrivenInputs, Problem } from "./model/problem.js";
import { Replayer } from "./replay/replay.js";
import { coverageLines } from "./report/coverage.js";
import { counted, formatValue, joinLines } from "./report/format.js";
import { ProgressTimer } from "./report/progress.js";
import type { Refutation, Verification } from "./report/results.js";
import { UnknownFields } from "./report/unknown-fields.js";
import { problemWarnings, unreachedWarnings, vacuityWarnings, withWarnings } from "./report/warnings.js";
import { choicesOf } from "./search/choices.js";
import type { Observers } from "./search/graph.js";
import { type Counterexample, MAX_STATES, Search } from "./search/search.js";

/** How far a search has come. */
type SearchProgress = {
  readonly states: number;
  /** Every run has been followed for this many ticks. */
  readonly depth: number;
};

/** The values that each input can take. An event that can be absent lists `undefined`. */
type InputLists<Inputs> = { readonly [Name in keyof Inputs]-?: readonly Inputs[Name][] };

/** The options of `verify` and `equivalent`, with a plain list of values for every input. */
export interface VerifyOptions<Inputs, Tick> {
  /** On each tick, each input takes any of its values. */
  readonly inputs: InputLists<Inputs>;
  /** Only the runs that satisfy this formula count. */
  readonly assume?: Formula<Tick> | undefined;
  /** `fixedStep(seconds)` or `onDemand()`: the ticks are those that this driver gives. */
  readonly driver?: Driver | undefined;
  /** Past this many states, the verdict is `"unknown"`. By default 5,000,000. */
  readonly maxStates?: number | undefined;
  /** After this many seconds, the verdict is `"unknown"`. */
  readonly timeLimit?: number | undefined;
  /** Called about ten times a second, in place of the line shown on a terminal. To cancel the search, throw. */
  readonly onProgress?: ((progress: SearchProgress) => void) | undefined;
}

/** All that `verify` and `equivalent` take: `inputs` may also hold domains, and leave the clock to the driver. */
export type SearchOptions<Inputs, Tick, Clock extends string, Given> = Omit<
  VerifyOptions<Inputs, Tick>,
  "inputs" | "driver"
> &
  DrivenInputs<InputDomains<Inputs>, Clock, Given>;

export type SearchOptionName = keyof VerifyOptions<unknown, unknown>;

export const SEARCH_OPTIONS = ["maxStates", "onProgress"];

type SearchLimits = Pick<VerifyOptions<unknown, unknown>, "maxStates" | "onProgress">;

/** The most states that are spent on replacing a counterexample with one whose steps are all listed. */
const MAX_STATES_FOR_LISTED_STEPS = 100_000;

function unknownResult(
  { claim, driver }: Problem,
  { reason, isSizeLimit }: Inconclusive,
  product?: Search["product"],
): Verification<never> {
  const states = product?.size ?? 0;
  // A run that fails is no counterexample until it is known that the assumption lets it go on.
  const suspect = product?.found === undefined ? Infinity : product.pathTo(product.found).length;
  // Ending in silence is one more edge after the last tick.
  const silence = driver?.name === "onDemand" ? 1 : 0;
  const depth = Math.max(0, Math.min(product?.depth ?? 0, suspect - 1) - silence);
  const isWindow = isSizeLimit && product && product.automaton.size > product.graph.states.size;
  const growing = isSizeLimit && !isWindow ? product?.graph.states.samples.mostVaried() : undefined;
  const report = joinLines(
    `Unknown: ${reason}.`,
    `Rule: ${claim.title}`,
    `No run fails within ${counted(depth, "tick")}, in ${counted(states, "state")}.`,
    suspect < Infinity &&
      `A run of ${counted(suspect, "tick")} seems to fail, but could not be confirmed: try falsify().`,
    growing !== undefined &&
      `State '${growing.key}' takes the most values: bound it, list fewer inputs, or use falsify().\nIt has been ${formatValue(growing.value, 100)}`,
    isWindow && "The windows take the most values: shorten them, or list a longer dt.",
  );
  return {
    verdict: "unknown",
    states,
    depth,
    ...(growing !== undefined && { growing: growing.key }),
    report,
  };
}

function replay(problem: Problem, { inputs, loop }: Counterexample): Refutation<Values> {
  const replayer = new Replayer(problem);
  const refutation = loop === undefined ? replayer.finite(inputs) : replayer.endless(inputs, loop);
  if (refutation) return refutation;
  throw new Inconclusive(
    "a counterexample did not repeat when it was run: keep callbacks and predicates pure",
    false,
  );
}

/**
 * `onDemand()` sleeps until the next deadline however far off it is, so a proof has to cover that step too. But a
 * counterexample is easier to recognise if it has only the steps that the user listed.
 */
function withListedSteps(
  problem: Problem,
  found: Counterexample,
  maxStates: number,
  observers: Observers,
): Counterexample {
  const { clock } = problem.system;
  if (clock === undefined || found.inputs.every((inputs) => inputs[clock] !== UNTIL_DEADLINE)) return found;
  try {
    const limit = Math.min(maxStates, MAX_STATES_FOR_LISTED_STEPS);
    const other = new Search(problem, choicesOf(problem, false), limit, observers).counterexample();
    return other && (other.loop === undefined || found.loop !== undefined) ? other : found;
  } catch (error) {
    if (error instanceof Inconclusive) return found;
    throw error;
  }
}

/** The result of a search that found no counterexample. */
function proofOf(problem: Problem, search: Search, modes: ModeRecorder): Verification<never> {
  const { graph, product } = search;
  if (graph.states.opaque !== undefined)
    throw new Inconclusive(
      `state '${graph.states.opaque}' holds a function or a class instance, which cannot be compared by value: keep plain data in it`,
      false,
    );
  if (product.stop) throw product.stop;
  const doubt = problem.system.doubt?.();
  if (doubt !== undefined) throw new Inconclusive(doubt, false);

  const entered = search.modesEntered();
  if (!entered)
    throwUsageError(
      `${problem.where} got an assumption that no run meets, under which anything could be proved: weaken it, or list more inputs`,
    );
  const [vacuous, unreached] = [search.vacuous(), modes.pathsMissingFrom(entered)];
  const report = [
    `Proved, in ${counted(product.size, "state")}.`,
    ...coverageLines(problem),
    ...problemWarnings(problem),
    ...vacuityWarnings(vacuous),
    ...unreachedWarnings(unreached),
  ].join("\n");
  return { verdict: "proved", states: product.size, vacuous, unreached, report };
}

/** `modes` is the recorder that the problem's system was made with. */
export function explore(
  problem: Problem,
  modes: ModeRecorder,
  { maxStates = MAX_STATES, onProgress }: SearchLimits,
): Verification<Values> {
  const { where, driver, timeLimit } = problem;
  requireNumber(`${where}, for maxStates,`, maxStates, "a whole number, 1 or more");
  if (onProgress !== undefined) requireFunction(`${where}, for onProgress,`, onProgress);

  let search: Search | undefined;
  const progress = () => ({ states: search?.product.size ?? 0, depth: search?.product.depth ?? 0 });
  const timer = new ProgressTimer({
    timeLimit,
    report: onProgress && (() => onProgress(progress())),
    describe: () =>
      `${where}: ${counted(progress().states, "state")}, ${counted(progress().depth, "tick")} deep`,
  });
  const observers = { timer, modes, fields: UnknownFields.of(problem) };

  function decide(): Verification<Values> {
    try {
      search = new Search(problem, choicesOf(problem, driver?.name === "onDemand"), maxStates, observers);
      const found = search.counterexample();
      search.graph.requireInputsUnchanged?.();
      if (!found) return proofOf(problem, search, modes);
      return {
        ...replay(problem, withListedSteps(problem, found, maxStates, observers)),
        states: search.product.size,
      };
    } catch (error) {
      if (error instanceof Inconclusive) return unknownResult(problem, error, search?.product);
      throw error;
    } finally {
      timer.close();
    }
  }

  return withWarnings(decide(), observers.fields.warnings());
}
