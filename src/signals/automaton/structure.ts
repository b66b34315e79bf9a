// An automaton as a structure, with its timing and the arrows of its statechart.
import { repeated } from "../../dsl/faults.js";
import type { Arrow, Structure } from "../../dsl/structure.js";
import { canonicalStopwatch, remaining } from "../../support/stopwatch.js";
import { canonicalInstances, dueOf, type ArrayState, unstarted } from "../children.js";
import {
  ACTIVE,
  DEADLINE,
  horizonOf,
  type Mode,
  type ModeTransition,
  NEW,
  PHASE,
  setStopwatch,
  STEADY,
  stopwatchOf,
} from "./chart.js";
import { automatonCodec } from "./codec.js";
import { printAutomaton } from "./print.js";
import { stepOf } from "./step.js";

/**
 * An automaton with more transitions is not compiled in place, since V8 would not optimise that much code. The
 * size of a term does not count transitions, and a common one is printed once for each mode.
 */
const MAX_TRANSITIONS_IN_PLACE = 200;

function arrowOf(transition: ModeTransition, from: number | undefined): Arrow {
  const { kind, to, resume } = transition;
  return kind === "after"
    ? { kind, from, to, resume, seconds: transition.constant }
    : { kind, from, to, resume, test: transition.test };
}

const isCommon = (transition: ModeTransition) => transition.kind !== "after" && transition.isCommon;

/** Every mode lists the common transitions, but a diagram shows them once. */
const arrowsOf = (modes: readonly Mode[]): Arrow[] => [
  ...modes[0]!.transitions.filter(isCommon).map((transition) => arrowOf(transition, undefined)),
  ...modes.flatMap(({ transitions }, from) =>
    transitions.filter((transition) => !isCommon(transition)).map((transition) => arrowOf(transition, from)),
  ),
];

export function automatonStructure(
  modes: readonly Mode[],
  start: number,
  payload: unknown,
): Structure<ArrayState> {
  const stopwatches = modes.flatMap(({ stopwatchAt }) => (stopwatchAt === undefined ? [] : [0, 0]));
  const initial = [start, payload, NEW, Infinity, ...stopwatches, ...unstarted(modes)];
  const transitions = modes.reduce((sum, mode) => sum + mode.transitions.length, 0);
  const horizon = horizonOf(modes);
  return {
    name: "automaton",
    labels: modes.map(({ name }) => name),
    chart: { start, arrows: arrowsOf(modes) },
    review: (ref) => [repeated(ref.kind, ref.name, "an automaton")],
    initial,
    step: stepOf(modes),
    ...(transitions <= MAX_TRANSITIONS_IN_PLACE && { print: (printer) => printAutomaton(modes, printer) }),
    codec: (children) => automatonCodec(modes, initial, children),
    dueNeedsCallbacks: modes.some(({ afters }) => afters.some(({ constant }) => constant === undefined)),
    due(state, children) {
      if (state[PHASE] !== STEADY) return 0;
      const active = state[ACTIVE] as number;
      const { time, error } = stopwatchOf(state, modes[active]!);
      const untilDeadline = remaining(time, error, state[DEADLINE] as number);
      return Math.min(untilDeadline, dueOf(children[active], state[modes[active]!.instanceAt]));
    },
    canonicalise(state, children) {
      const copy = canonicalInstances(state, children);
      for (const mode of modes) {
        const stopwatch = stopwatchOf(state, mode);
        const canonical =
          stopwatch.time > horizon ? { time: horizon, error: 0 } : canonicalStopwatch(stopwatch);
        setStopwatch(copy, mode, canonical);
      }
      return copy;
    },
  };
}
