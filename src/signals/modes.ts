import type { Guard, RepeatVerdict } from "../typelevel/guards.js";
import type { NoSuchMode, NotAMode, NoTransition, WrongPayload } from "../typelevel/sentences.js";
import type { AnyTerm, ReadsOf, WritesOf } from "../typelevel/terms.js";
import type { Hint } from "../typelevel/values.js";
import { TickError, UsageError } from "../support/errors.js";
import { refuseExtraArguments, throwInvalidArgument } from "../support/arguments.js";
import { describe, isObject } from "../support/values.js";
import { repeated } from "../dsl/faults.js";
import type { Instance, Structure } from "../dsl/structure.js";
import { type Term, termOf } from "../dsl/term.js";
import { nest } from "../runtime/nesting/nest.js";
import { alternatives, indexesOf, listed, printPayload, printSwitch } from "./children.js";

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
  payload: Payload | Hint<"" | 0 | true>,
): Transition<Name, Payload>;
export function goTo(mode: string, payload?: unknown, ...extra: unknown[]) {
  if (extra.length > 0) refuseExtraArguments("goTo()", [mode, payload, ...extra], 2);
  return { mode, payload, delayed: false };
}

/** The result of the current mode shows, and the next mode starts on the next tick. */
export function goToNextTick<Name extends string>(mode: Name): Transition<Name>;
export function goToNextTick<Name extends string, Payload>(
  mode: Name,
  payload: Payload | Hint<"" | 0 | true>,
): Transition<Name, Payload>;
export function goToNextTick(mode: string, payload?: unknown, ...extra: unknown[]) {
  if (extra.length > 0) refuseExtraArguments("goToNextTick()", [mode, payload, ...extra], 2);
  return { mode, payload, delayed: true };
}

const MAX_SWITCHES = 10_000;

const problemWith = (next: unknown) =>
  isObject(next) && typeof next.mode === "string"
    ? noSuchMode(next.mode)
    : `it gave ${describe(next)} for a transition: give goTo(…) or undefined`;

type Active = readonly [index: number, payload: unknown, instance: Instance];

function switching(labels: readonly string[], initial: Active): Structure<Active> {
  const indexes = indexesOf(labels);

  function refuse(from: number, problem: string): never {
    throw new TickError("invalid-value", `in mode '${labels[from]}', ${problem}`);
  }

  const notAPair = (from: number, given: unknown) =>
    refuse(from, `it gave ${describe(given)}: give [result, transition]`);
  const target = (from: number, next: unknown) =>
    indexes.get((next as Transition<string> | null)?.mode) ?? refuse(from, problemWith(next));

  /** Once a tick has switched suspiciously often, notes the modes that it goes through. */
  function watched(cycle: Set<string> | undefined, switches: number, index: number): Set<string> {
    cycle = (cycle ?? new Set()).add(labels[index]!);
    if (switches < MAX_SWITCHES) return cycle;
    const message = `modes switched over 10,000 times in one tick, through ${listed(cycle)}: use goToNextTick, or guard the transition`;
    throw new TickError("endless-switching", message);
  }

  return {
    name: "modes",
    labels,
    review: (ref) => [repeated(ref.kind, ref.name, "modes")],
    initial,
    step(x, active, children, shared, dt) {
      let [index, payload, instance] = active;
      let cycle: Set<string> | undefined;
      // The tick's time belongs to the mode that was active when it began.
      for (let switches = 0; ; switches++, dt = 0) {
        const ran = children[index]!([x, payload], instance, shared, dt);
        const pair = ran[0];
        if (!Array.isArray(pair)) notAPair(index, pair);
        const [result, next] = pair as [unknown, Next];
        if (next === undefined || next === false) return [result, [index, payload, ran[1]]];
        index = target(index, next);
        payload = next.payload;
        instance = undefined;
        if (next.delayed) return [result, [index, payload, instance]];
        if (switches > MAX_SWITCHES / 2) cycle = watched(cycle, switches, index);
      }
    },
    print({ x, dt, result, fields: [index, payload], prefix: $, constant, run, restart }) {
      const cases = labels.map(
        (_, at) => `${run(at, `[${x},${payload}]`, `${$}dt`)}
          if(!Array.isArray(${result}))${constant(notAPair)}(${at},${result});
          var ${$}next=${result}[1];${result}=${result}[0];
          if(${$}next===undefined||${$}next===false)break ${$}tick;
          ${restart(at)}`,
      );
      return `${$}tick:for(var ${$}switches=0,${$}dt=${dt},${$}cycle=undefined;;${$}switches++,${$}dt=0){
        ${printSwitch(index!, cases)}var ${$}mode=${$}next?.mode;
        ${index}=${labels.map((label, to) => `${$}mode===${constant(label)}?${to}:`).join("")}${constant(target)}(${index},${$}next);
        var ${$}payload=${$}next.payload;${payload}=${printPayload({ constant }, `${$}payload`)};if(${$}next.delayed)break;
        if(${$}switches>${MAX_SWITCHES / 2})${$}cycle=${constant(watched)}(${$}cycle,${$}switches,${index})}`;
    },
    arrayForm: {
      to: ([index, payload, instance]) => [
        index,
        payload,
        ...labels.map((_, at) => (at === index ? instance : undefined)),
      ],
      from: (list) => [list[0], list[1], list[(list[0] as number) + 2]] as Active,
    },
    // A mode that `goToNextTick` chose has yet to run.
    due: ([index, , instance], children) => (instance ? children[index]!.due(instance) : 0),
    canonicalise: ([index, payload, instance], children) => [
      index,
      payload,
      instance && children[index]!.canonicalise(instance),
    ],
    codec: (children) => ({
      save: ([index, payload, instance]) => ({
        mode: labels[index],
        payload,
        instance: children[index]!.save(instance),
      }),
      load(saved, throwMismatch) {
        if (!isObject(saved)) return throwMismatch(`it has ${describe(saved)} for the active mode`);
        const index =
          indexes.get(saved.mode) ??
          throwMismatch(`it is in mode ${describe(saved.mode)}, which the program lacks`);
        return [index, saved.payload, children[index]!.load(saved.instance, throwMismatch)];
      },
    }),
  };
}

const noSuchMode = (name: string): NoSuchMode<string> =>
  `mode '${name}' does not exist: add it, or go to another`;

type Gives = { readonly "~gives": readonly [unknown, Next] };

/** `false` counts as no transition, so that `condition && goTo(…)` works. */
type Next = Transition<string, unknown> | false | undefined;

/** A mode's input and payload, or `never` if it takes no pair. */
type Takes<Mode> = Mode extends { "~takes": (pair: infer Pair) => void }
  ? unknown extends Pair
    ? [unknown, unknown]
    : Extract<Pair, readonly [unknown, unknown]>
  : never;

type Common<Modes> = {
  [Name in keyof Modes]: (a: [Takes<Modes[Name]>] extends [never] ? unknown : Takes<Modes[Name]>[0]) => void;
}[keyof Modes] extends (a: infer A) => void
  ? A
  : never;

type Route<Taken, Modes> =
  Taken extends Transition<infer Name, infer Payload>
    ? Name extends keyof Modes
      ? [Takes<Modes[Name]>] extends [never]
        ? never
        : [Payload] extends [Takes<Modes[Name]>[1]]
          ? never
          : WrongPayload<Name>
      : string extends Name
        ? NoTransition
        : NoSuchMode<Name>
    : never;

type Soundness<Modes> = {
  [Name in keyof Modes & string]: Modes[Name] extends infer Mode extends AnyTerm & Gives
    ? [Takes<Mode>] extends [never]
      ? NotAMode<Name>
      : Route<Mode["~gives"][1], Modes> | RepeatVerdict<ReadsOf<Mode>, WritesOf<Mode>, "modes">
    : NotAMode<Name>;
}[keyof Modes & string];

type ResultIn<Mode> = Mode extends Gives ? Mode["~gives"][0] : never;

/**
 * Runs one of several named modes. Each is a term from `[input, payload]` to `[result, transition]`,
 * whose transition is `undefined` or `false` while it stays. Modes use no inputs or outputs.
 * @example modes(goTo("off"), { off: arr(([go]: [boolean, void]) => [0, go ? goTo("on") : undefined]), on: arr(() => [1, undefined]) })
 */
export function modes<Modes extends object, Initial extends Transition<string, unknown>>(
  initial: Guard<Initial, Route<Initial, Modes>>,
  terms: Guard<Modes, Soundness<Modes>>,
): Term<Common<Modes>, ResultIn<Modes[keyof Modes]>> {
  refuseExtraArguments("modes()", arguments, 2);
  const [labels, nodes] = alternatives("modes()", terms);
  const start: unknown = initial;
  if (!isObject(start) || typeof start.mode !== "string")
    throwInvalidArgument("modes()", "goTo(…) for the first mode", initial);
  if (!labels.includes(start.mode)) throw new UsageError("invalid-argument", noSuchMode(start.mode));
  return termOf(nest(switching(labels, [labels.indexOf(start.mode), start.payload, undefined]), nodes));
}
