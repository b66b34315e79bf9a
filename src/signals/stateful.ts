// The signals are written as wirings over one loop for each field of state, so that the engines keep
// every number in a field of its own. The names of those fields are part of the snapshot format.
import { describe } from "../support/values.js";
import type { Codec } from "../dsl/codec.js";
import { accessNode, chain, glueNode, loopNode, type Node, type State } from "../dsl/node.js";
import { anyClock } from "../dsl/resources.js";
import { termOf } from "../dsl/term.js";
import type { Timing } from "../dsl/timing.js";
import type { Wire, Wires } from "../dsl/wiring.js";

export type Field<Value> = Omit<State<Value>, "name">;

/** A field that holds the user's values. */
export const holding = <Value>(initial: Value): Field<Value> => ({ initial });

/** A codec for state that is stored as it is. */
export const checkedCodec = <Value>(wanted: string, fits: (saved: unknown) => boolean): Codec<Value> => ({
  save: (state) => state,
  load: (saved, throwMismatch) =>
    fits(saved) ? (saved as Value) : throwMismatch(`it has ${describe(saved)} for ${wanted}`),
});

export const numeric = (initial: number): Field<number> => ({
  initial,
  codec: checkedCodec("a number", (saved) => typeof saved === "number"),
});

export const flag = (initial: boolean): Field<boolean> => ({
  initial,
  codec: checkedCodec("a boolean", (saved) => typeof saved === "boolean"),
});

type Fields<Values> = { readonly [Key in keyof Values]: Field<Values[Key]> };
type WiresOf<Values> = { readonly [Key in keyof Values]: Wire<Values[Key]> };
type Result<B, Values> = readonly [Wire<B>, NoInfer<WiresOf<Values>>];

/** How a timed term's state stands to time. A term that says nothing asks for no tick, and follows all time. */
export interface Timer<Values> {
  /** The seconds until it needs a tick. It is given the first five fields, in order, since fleets ask on every event. */
  readonly due?: (...fields: never[]) => number;
  /** The fields to change, as `Timing` describes. */
  readonly canonicalise?: (state: Values) => Partial<Values>;
  /** It cannot tell apart any steps that are longer than this. */
  readonly horizon?: number;
}

function timingOf<Values>(keys: readonly (keyof Values)[], { due, canonicalise }: Timer<Values>): Timing {
  const ask = due as ((...fields: unknown[]) => number) | undefined;
  return {
    ...(ask && {
      due: (values, at) => ask(values[at], values[at + 1], values[at + 2], values[at + 3], values[at + 4]),
    }),
    canonicalise(values, at) {
      const state = {} as Values;
      keys.forEach((key, index) => (state[key] = values[at + index] as never));
      Object.assign(state as object, canonicalise?.(state));
      keys.forEach((key, index) => (values[at + index] = state[key]));
    },
  };
}

function statefulNode<Values>(
  name: string,
  fields: Fields<Values>,
  step: (wires: Wires, x: never, state: WiresOf<Values>) => Result<unknown, Values>,
  timer?: Timer<Values>,
): Node {
  // The outermost loop adds the first pair, so the last field is the first to be split off.
  const keys = Object.keys(fields) as (keyof Values & string)[];
  const body = glueNode((wires, pairs) => {
    const state: Record<string, Wire> = {};
    let x = pairs;
    for (const key of [...keys].reverse()) [x, state[key]] = wires.split(x);
    const [result, next] = step(wires, x as never, state as WiresOf<Values>);
    return keys.reduce((inner: Wire, key) => wires.pair(inner, next[key]), result);
  });
  // Fields are laid out in order, so the first can speak for all.
  const timing = timer && timingOf(keys, timer);
  return keys.reduceRight(
    (inner, key, index) =>
      loopNode({ name: `${name}.${key}`, ...fields[key], ...(index === 0 && timing && { timing }) }, inner),
    body,
  );
}

/** A term with fields of state. */
export function stateful<A, B, Values>(
  name: string,
  fields: Fields<Values>,
  step: (wires: Wires, x: Wire<A>, state: WiresOf<Values>) => Result<B, Values>,
): never {
  return termOf(statefulNode(name, fields, step));
}

/** `dt` is 0 on the first tick of an instance, which is the only one on which `started` is false. */
export interface Moment {
  readonly dt: Wire<number>;
  readonly started: Wire<boolean>;
}

const sinceLast = (started: boolean, dt: number) => (started ? dt : 0);
const yes = () => true;

/** A term with fields of state, which also sees the clock. */
export function timed<A, B, Values>(
  name: string,
  fields: Fields<Values>,
  step: (wires: Wires, x: Wire<A>, state: WiresOf<Values>, moment: Moment) => Result<B, Values>,
  timer?: Timer<NoInfer<Values>>,
): never {
  const all = { ...fields, started: flag(false) } as Fields<Values & { started: boolean }>;
  const body = statefulNode(
    name,
    all,
    (wires, pair, state) => {
      const [x, clock] = wires.split(pair) as [Wire<A>, Wire<number>];
      const started = state.started as Wire<boolean>;
      const [result, next] = step(wires, x, state, { dt: wires.call(sinceLast, started, clock), started });
      return [result, { ...next, started: wires.call(yes) } as never];
    },
    timer as Timer<Values & { started: boolean }>,
  );
  return termOf(chain([accessNode("get", anyClock(name), timer?.horizon), body]));
}
