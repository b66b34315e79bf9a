import type { Guard, RepeatVerdict } from "../../typelevel/guards.js";
import type { NoSuchMode, WrongPayload } from "../../typelevel/sentences.js";
import type { AnyTerm, ReadsOf, WritesOf } from "../../typelevel/terms.js";
import type { PairHint } from "../../typelevel/values.js";
import { describe, expected, isObject, TickError, UsageError } from "../errors.js";
import { repeated } from "../faults.js";
import { type Instance, nestNode, type Structure } from "../node.js";
import { type Term, termOf } from "../term.js";
import { asPair } from "../wiring.js";
import { alternatives, listed } from "./choice.js";

/** A request to start the mode `Name` afresh, with a payload. */
export interface Transition<out Name extends string, out Payload = undefined> {
  readonly mode: Name;
  readonly payload: Payload;
  readonly delayed: boolean;
}

/** The next mode starts on this tick, with the same input, and its result is the one that shows. */
export function goTo<Name extends string>(mode: Name): Transition<Name>;
export function goTo<Name extends string, Payload>(
  mode: Name,
  payload: Payload | PairHint,
): Transition<Name, Payload>;
export function goTo(mode: string, payload?: unknown) {
  return { mode, payload, delayed: false };
}

/** The result of the current mode shows, and the next mode starts on the next tick. */
export function goToNextTick<Name extends string>(mode: Name): Transition<Name>;
export function goToNextTick<Name extends string, Payload>(
  mode: Name,
  payload: Payload | PairHint,
): Transition<Name, Payload>;
export function goToNextTick(mode: string, payload?: unknown) {
  return { mode, payload, delayed: true };
}

type Active = readonly [index: number, payload: unknown, instance: Instance];

const MAX_SWITCHES = 10_000;

function switching(labels: readonly string[], initial: Active): Structure<Active> {
  const indexes = new Map<unknown, number>(labels.map((label, index) => [label, index]));

  function refuse(from: number, next: unknown): never {
    const problem =
      isObject(next) && typeof next.mode === "string"
        ? noSuchMode(next.mode)
        : `it gave ${describe(next)} for a transition: give goTo(…) or undefined`;
    throw new TickError("invalid-value", `in mode '${labels[from]}', ${problem}`);
  }

  return {
    name: "modes",
    labels,
    review: (ref) => [repeated(ref.kind, ref.name, "modes")],
    initial,
    step(x, active, children, shared) {
      let [index, payload, instance] = active;
      let cycle: Set<string> | undefined;
      for (let switches = 0; switches <= MAX_SWITCHES; switches++) {
        const ran = children[index]!([x, payload], instance, shared);
        const [result, next] = asPair(ran[0]) as [unknown, Transition<string, unknown> | undefined];
        if (next === undefined) return [result, [index, payload, ran[1]]];
        index = indexes.get((next as typeof next | null)?.mode) ?? refuse(index, next);
        payload = next.payload;
        instance = undefined;
        if (next.delayed) return [result, [index, payload, instance]];
        if (switches > MAX_SWITCHES / 2) (cycle ??= new Set()).add(next.mode);
      }
      const message = `modes switched over 10,000 times in one tick, through ${listed(cycle!)}: use goToNextTick, or guard the transition`;
      throw new TickError("endless-switching", message);
    },
    codec: (children) => ({
      save: ([index, payload, instance]) => ({
        mode: labels[index],
        payload,
        instance: children[index]!.save(instance),
      }),
      load(saved, misfit) {
        if (!isObject(saved)) return misfit(`it has ${describe(saved)} for the active mode`);
        const index =
          indexes.get(saved.mode) ?? misfit(`it is in mode ${describe(saved.mode)}, which the program lacks`);
        return [index, saved.payload, children[index]!.load(saved.instance, misfit)];
      },
    }),
  };
}

const noSuchMode = (name: string): NoSuchMode<string> =>
  `mode '${name}' does not exist: add it, or go to another`;

type Mode = AnyTerm & { readonly "~gives": readonly [unknown, Transition<string, unknown> | undefined] };

/** What a mode takes as its input and as its payload. A mode that takes anything needs no pair type. */
type Takes<Each> = Each extends { "~takes": (pair: readonly [infer A, infer Payload]) => void }
  ? [A, Payload]
  : Each extends { "~takes": (pair: [infer A, infer Payload]) => void }
    ? [A, Payload]
    : never;

type Common<Modes> = { [Name in keyof Modes]: (a: Takes<Modes[Name]>[0]) => void }[keyof Modes] extends (
  a: infer A,
) => void
  ? A
  : never;

type Route<Next, Modes> =
  Next extends Transition<infer Name, infer Payload>
    ? Name extends keyof Modes
      ? [Payload] extends [Takes<Modes[Name]>[1]]
        ? never
        : WrongPayload<Name>
      : NoSuchMode<Name>
    : never;

type Soundness<Modes extends Record<keyof Modes, Mode>> =
  | Route<Modes[keyof Modes]["~gives"][1], Modes>
  | RepeatVerdict<ReadsOf<Modes[keyof Modes]>, WritesOf<Modes[keyof Modes]>, "modes">;

/**
 * Runs one of several named modes. Each is a term from `[input, payload]` to `[result, transition]`,
 * whose transition is `undefined` while it stays. Modes use no inputs or outputs.
 * @example modes(goTo("off"), { off: arr(([go]: [boolean, void]) => [0, go ? goTo("on") : undefined]), on: arr(() => [1, undefined]) })
 */
export function modes<Modes extends Record<keyof Modes, Mode>, Initial extends Transition<string, unknown>>(
  initial: Guard<Initial, Route<Initial, Modes>>,
  terms: Guard<Modes, Soundness<Modes>>,
): Term<Common<Modes>, Modes[keyof Modes]["~gives"][0]> {
  const [labels, nodes] = alternatives("modes()", terms);
  const start: unknown = initial;
  if (!isObject(start) || typeof start.mode !== "string")
    expected("modes()", "goTo(…) for the first mode", initial);
  if (!labels.includes(start.mode)) throw new UsageError("invalid-argument", noSuchMode(start.mode));
  return termOf(nestNode(switching(labels, [labels.indexOf(start.mode), start.payload, undefined]), nodes));
}
