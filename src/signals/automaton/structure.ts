// An automaton as a structure: its stored form and its timing.
import type { Codec } from "../../dsl/codec.js";
import { describe, isObject } from "../../support/values.js";
import { repeated } from "../../dsl/faults.js";
import { remaining, canonicalStopwatch } from "../../support/stopwatch.js";
import type { Arrow, Instance, Structure } from "../../dsl/structure.js";
import { dueOf, indexesOf, type Listed, canonicalInstances, unstarted } from "../children.js";
import {
  ACTIVE,
  DEADLINE,
  horizonOf,
  type Mode,
  NEW,
  PAYLOAD,
  PHASE,
  PHASE_NAMES,
  setStopwatch,
  STEADY,
  stopwatchOf,
  FIRST_STOPWATCH,
  type ModeTransition,
} from "./chart.js";
import { printAutomaton } from "./print.js";
import { stepOf } from "./step.js";

/** The size of a term does not count its transitions, and each is printed for every mode that it applies to. */
const MAX_PRINTED = 200;

function codecOf(
  modes: readonly Mode[],
  initial: Listed,
  children: readonly Codec<Instance>[],
): Codec<Listed> {
  const indexes = indexesOf(modes.map(({ name }) => name));
  return {
    save(state) {
      const active = state[ACTIVE] as number;
      const saved = (index: number) => ({
        ...stopwatchOf(state, modes[index]!),
        instance: children[index]!.save(state[modes[index]!.instanceAt] as Instance),
      });
      const paused = modes.flatMap(({ name, instanceAt }, index) =>
        index !== active && state[instanceAt] ? [[name, saved(index)]] : [],
      );
      return {
        mode: modes[active]!.name,
        payload: state[PAYLOAD],
        phase: PHASE_NAMES[state[PHASE] as number],
        deadline: state[DEADLINE] === Infinity ? null : state[DEADLINE],
        ...saved(active),
        paused: Object.fromEntries(paused),
      };
    },
    load(saved, throwMismatch) {
      if (!isObject(saved) || !isObject(saved.paused))
        return throwMismatch(`it has ${describe(saved)} for an automaton`);
      const state = initial.slice();
      const number = (value: unknown) =>
        typeof value === "number" ? value : throwMismatch(`it has ${describe(value)} for a time`);
      const restore = (name: unknown, part: unknown, isActive: boolean) => {
        const index =
          indexes.get(name) ?? throwMismatch(`it has the mode ${describe(name)}, which the program lacks`);
        const mode = modes[index]!;
        if (!isObject(part)) return throwMismatch(`it has ${describe(part)} for mode '${mode.name}'`);
        // Nothing can resume it any more, so its state could never show.
        if (!isActive && !mode.isResumable) return index;
        state[mode.instanceAt] = children[index]!.load(part.instance, throwMismatch);
        setStopwatch(state, mode, { time: number(part.time), error: number(part.error) });
        return index;
      };
      for (const [name, part] of Object.entries(saved.paused)) restore(name, part, false);
      const active = restore(saved.mode, saved, true);
      const phase = PHASE_NAMES.indexOf(saved.phase as never);
      if (phase < 0) throwMismatch(`it has ${describe(saved.phase)} for a phase`);
      // An edit may have brought a deadline forward.
      const deadlines =
        phase === STEADY ? modes[active]!.afters.map(({ constant = Infinity }) => constant) : [];
      state.splice(
        0,
        FIRST_STOPWATCH,
        active,
        saved.payload,
        phase,
        Math.min(number(saved.deadline ?? Infinity), ...deadlines),
      );
      return state;
    },
  };
}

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
): Structure<Listed> {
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
    ...(transitions <= MAX_PRINTED && { print: (printer) => printAutomaton(modes, printer) }),
    codec: (children) => codecOf(modes, initial, children),
    dueNeedsCallbacks: modes.some(({ afters }) => afters.some(({ constant }) => constant === undefined)),
    due(state, children) {
      if (state[PHASE] !== STEADY) return 0;
      const active = state[ACTIVE] as number;
      const { time, error } = stopwatchOf(state, modes[active]!);
      const own = remaining(time, error, state[DEADLINE] as number);
      return Math.min(own, dueOf(children[active], state[modes[active]!.instanceAt]));
    },
    canonicalise(state, children) {
      const copy = canonicalInstances(state, children);
      for (const mode of modes) {
        const watch = stopwatchOf(state, mode);
        setStopwatch(
          copy,
          mode,
          watch.time > horizon ? { time: horizon, error: 0 } : canonicalStopwatch(watch),
        );
      }
      return copy;
    },
  };
}
