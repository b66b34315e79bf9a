// Builds a signal from named fields of state and a step. Each field is a `loop` of its own, so that the engines
// keep every number in a variable and a tick allocates nothing. The fields' names are part of the snapshot format.
import { accessNode, chain, glueNode, loopNode, type Node } from "../dsl/node.js";
import { anyClock } from "../dsl/resources.js";
import { termOf } from "../dsl/term.js";
import type { Timing } from "../dsl/timing.js";
import type { Wire, Wires } from "../dsl/wiring.js";
import { booleanField, type StateField } from "./fields.js";

type StateFields<Values> = { readonly [Name in keyof Values]: StateField<Values[Name]> };
type WiresOf<Values> = { readonly [Name in keyof Values]: Wire<Values[Name]> };
type ResultAndState<B, Values> = readonly [Wire<B>, NoInfer<WiresOf<Values>>];

/** The names of one to five fields. */
type FieldNames<Values, Name = keyof Values> = readonly [Name, Name?, Name?, Name?, Name?];
type FieldValues<Values, Names extends readonly unknown[]> = {
  -readonly [Index in keyof Names]: Values[Names[Index] & keyof Values];
};

/** The timing of a signal, in terms of its fields. The laws that it must obey are in dsl/timing.ts. */
export interface SignalTiming<Values, Names extends FieldNames<Values>> extends Pick<
  Timing,
  "dueNeedsCallbacks" | "measuresSteps"
> {
  /**
   * The seconds until the signal needs a tick, from the values of the named fields. `perKey` asks after every
   * event, so the values are passed as arguments, and no record is built. Without it, the signal asks for no tick.
   */
  readonly due?: {
    readonly fields: Names;
    readonly seconds: (...values: NoInfer<FieldValues<Values, Names>>) => number;
  };
  /** Gives the fields that differ in the canonical state. */
  readonly canonicalise?: (state: Values) => Partial<Values>;
  /** All steps longer than this have the same effect. Without it, the length of every step matters. */
  readonly horizon?: number;
}

/** A `SignalTiming` whose types have been checked. */
type CheckedTiming = SignalTiming<Record<string, unknown>, FieldNames<Record<string, unknown>>>;

function timingOf(names: readonly string[], timing: CheckedTiming): Timing {
  const { due, canonicalise, dueNeedsCallbacks, measuresSteps } = timing;
  const [a = 0, b = 0, c = 0, d = 0, e = 0] = due?.fields.map((name) => names.indexOf(name!)) ?? [];
  const seconds = due?.seconds;
  return {
    dueNeedsCallbacks,
    measuresSteps,
    ...(seconds && {
      due: (values, at) =>
        seconds(values[at + a], values[at + b], values[at + c], values[at + d], values[at + e]),
    }),
    ...(canonicalise && {
      canonicalise(values, at) {
        const state: Record<string, unknown> = {};
        names.forEach((name, index) => (state[name] = values[at + index]));
        Object.assign(state, canonicalise(state));
        names.forEach((name, index) => (values[at + index] = state[name]));
      },
    }),
  };
}

function statefulNode<Values>(
  signal: string,
  fields: StateFields<Values>,
  step: (wires: Wires, x: never, state: WiresOf<Values>) => ResultAndState<unknown, Values>,
  timing?: CheckedTiming,
): Node {
  const names = Object.keys(fields) as (keyof Values & string)[];
  // The outermost loop adds the first pair, so the last field is the first to be split off.
  const body = glueNode((wires, pairs) => {
    const state: Record<string, Wire> = {};
    let x = pairs;
    for (const name of [...names].reverse()) [x, state[name]] = wires.split(x);
    const [result, next] = step(wires, x as never, state as WiresOf<Values>);
    return names.reduce((inner: Wire, name) => wires.pair(inner, next[name]), result);
  });
  // The engines lay the fields out next to each other, so the first one carries the timing of all.
  return names.reduceRight((inner, name, index) => {
    const extras = index === 0 && timing && { timing: timingOf(names, timing) };
    return loopNode({ name: `${signal}.${name}`, ...fields[name], ...extras }, inner);
  }, body);
}

/** A term with fields of state. The caller's return type gives the term its type. */
export function stateful<A, B, Values>(
  signal: string,
  fields: StateFields<Values>,
  step: (wires: Wires, x: Wire<A>, state: WiresOf<Values>) => ResultAndState<B, Values>,
): never {
  return termOf(statefulNode(signal, fields, step));
}

/** On the first tick of an instance, `started` is false and `dt` is 0. */
interface ClockWires {
  readonly dt: Wire<number>;
  readonly started: Wire<boolean>;
}

const ownStep = (started: boolean, dt: number) => (started ? dt : 0);
const alwaysTrue = () => true;

/** A term with fields of state, which also reads the clock. */
export function timed<A, B, Values, const Names extends FieldNames<Values>>(
  signal: string,
  fields: StateFields<Values>,
  step: (wires: Wires, x: Wire<A>, state: WiresOf<Values>, clock: ClockWires) => ResultAndState<B, Values>,
  timing?: SignalTiming<NoInfer<Values>, Names>,
): never {
  const all = { ...fields, started: booleanField(false) } as StateFields<Values & { started: boolean }>;
  const body = statefulNode(
    signal,
    all,
    (wires, pair, state) => {
      const [x, clock] = wires.split(pair) as [Wire<A>, Wire<number>];
      const started = state.started as Wire<boolean>;
      const [result, next] = step(wires, x, state, { dt: wires.call(ownStep, started, clock), started });
      return [result, { ...next, started: wires.call(alwaysTrue) } as never];
    },
    timing as CheckedTiming | undefined,
  );
  return termOf(chain([accessNode("get", anyClock(signal), timing?.horizon), body]));
}
