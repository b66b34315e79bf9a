// The stored form of an automaton's state. docs/snapshots.md defines it, and every later release must read it.
import type { Codec, ThrowMismatch } from "../../dsl/codec.js";
import type { Instance } from "../../dsl/structure.js";
import { describe, isObject } from "../../support/values.js";
import { indexesOf, type ArrayState } from "../children.js";
import {
  ACTIVE,
  DEADLINE,
  type Mode,
  PAYLOAD,
  PHASE,
  PHASE_NAMES,
  setStopwatch,
  STEADY,
  stopwatchOf,
} from "./chart.js";

export function automatonCodec(
  modes: readonly Mode[],
  initial: ArrayState,
  children: readonly Codec<Instance>[],
): Codec<ArrayState> {
  const indexes = indexesOf(modes.map(({ name }) => name));

  function save(state: ArrayState) {
    const active = state[ACTIVE] as number;
    const saveMode = (index: number) => ({
      ...stopwatchOf(state, modes[index]!),
      instance: children[index]!.save(state[modes[index]!.instanceAt] as Instance),
    });
    const paused = modes.flatMap(({ name, instanceAt }, index) =>
      index !== active && state[instanceAt] ? [[name, saveMode(index)]] : [],
    );
    return {
      mode: modes[active]!.name,
      payload: state[PAYLOAD],
      phase: PHASE_NAMES[state[PHASE] as number],
      deadline: state[DEADLINE] === Infinity ? null : state[DEADLINE],
      ...saveMode(active),
      paused: Object.fromEntries(paused),
    };
  }

  function load(saved: unknown, throwMismatch: ThrowMismatch): ArrayState {
    if (!isObject(saved) || !isObject(saved.paused))
      return throwMismatch(`it has ${describe(saved)} for an automaton`);
    const state = initial.slice();
    const seconds = (value: unknown) =>
      typeof value === "number" ? value : throwMismatch(`it has ${describe(value)} for a time`);

    /** Gives the index of the mode. */
    function loadMode(name: unknown, part: unknown, isActive: boolean): number {
      const index =
        indexes.get(name) ?? throwMismatch(`it has the mode ${describe(name)}, which the program lacks`);
      const mode = modes[index]!;
      if (!isObject(part)) return throwMismatch(`it has ${describe(part)} for mode '${mode.name}'`);
      // If an edit has removed every transition that resumes a paused mode, its state is of no more use.
      if (!isActive && !mode.isResumable) return index;
      state[mode.instanceAt] = children[index]!.load(part.instance, throwMismatch);
      setStopwatch(state, mode, { time: seconds(part.time), error: seconds(part.error) });
      return index;
    }

    for (const [name, part] of Object.entries(saved.paused)) loadMode(name, part, false);
    const active = loadMode(saved.mode, saved, true);
    const phase = PHASE_NAMES.indexOf(saved.phase as never);
    if (phase < 0) throwMismatch(`it has ${describe(saved.phase)} for a phase`);
    // An edit may have shortened an `.after`, so the stored deadline is compared with the program's own.
    const deadlines =
      phase === STEADY ? modes[active]!.afters.map(({ constant = Infinity }) => constant) : [];
    state[ACTIVE] = active;
    state[PAYLOAD] = saved.payload;
    state[PHASE] = phase;
    state[DEADLINE] = Math.min(seconds(saved.deadline ?? Infinity), ...deadlines);
    return state;
  }

  return { save, load };
}
