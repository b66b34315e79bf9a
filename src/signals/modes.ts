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
import { nest } from "../runtime/nest.js";
import { childrenOf, indexesOf, quotedList } from "./children.js";
import { printModes } from "./printers.js";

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
/** Past this many switches in one tick, the modes are recorded, so that an error can name the cycle. */
const SUSPICIOUS_SWITCHES = MAX_SWITCHES / 2;

const problemWith = (next: unknown) =>
  isObject(next) && typeof next.mode === "string"
    ? noSuchMode(next.mode)
    : `it gave ${describe(next)} for a transition: give goTo(…) or undefined`;

type ActiveMode = readonly [index: number, payload: unknown, instance: Instance];

function switching(labels: readonly string[], initial: ActiveMode): Structure<ActiveMode> {
  const indexes = indexesOf(labels);

  function throwInMode(from: number, problem: string): never {
    throw new TickError("invalid-value", `in mode '${labels[from]}', ${problem}`);
  }

  const throwNotAPair = (from: number, given: unknown) =>
    throwInMode(from, `it gave ${describe(given)}: give [result, transition]`);
  const targetOf = (from: number, next: unknown) =>
    indexes.get((next as Transition<string> | null)?.mode) ?? throwInMode(from, problemWith(next));

  function trackCycle(cycle: Set<string> | undefined, switches: number, index: number): Set<string> {
    cycle = (cycle ?? new Set()).add(labels[index]!);
    if (switches < MAX_SWITCHES) return cycle;
    const message = `modes switched over 10,000 times in one tick, through ${quotedList(cycle)}: use goToNextTick, or guard the transition`;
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
        if (!Array.isArray(pair)) throwNotAPair(index, pair);
        const [result, next] = pair as [unknown, Next];
        if (next === undefined || next === false) return [result, [index, payload, ran[1]]];
        index = targetOf(index, next);
        payload = next.payload;
        instance = undefined;
        if (next.delayed) return [result, [index, payload, instance]];
        if (switches > SUSPICIOUS_SWITCHES) cycle = trackCycle(cycle, switches, index);
      }
    },
    print: (printer) =>
      printModes(printer, labels, { throwNotAPair, targetOf, trackCycle, trackAfter: SUSPICIOUS_SWITCHES }),
    arrayForm: {
      to: ([index, payload, instance]) => [
        index,
        payload,
        ...labels.map((_, at) => (at === index ? instance : undefined)),
      ],
      from: ([index, payload, ...instances]) => [index, payload, instances[index as number]] as ActiveMode,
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

type CommonInput<Modes> = {
  [Name in keyof Modes]: (a: [Takes<Modes[Name]>] extends [never] ? unknown : Takes<Modes[Name]>[0]) => void;
}[keyof Modes] extends (a: infer A) => void
  ? A
  : never;

type TransitionVerdict<Taken, Modes> =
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

type ModesVerdict<Modes> = {
  [Name in keyof Modes & string]: Modes[Name] extends infer Mode extends AnyTerm & Gives
    ? [Takes<Mode>] extends [never]
      ? NotAMode<Name>
      : TransitionVerdict<Mode["~gives"][1], Modes> | RepeatVerdict<ReadsOf<Mode>, WritesOf<Mode>, "modes">
    : NotAMode<Name>;
}[keyof Modes & string];

type ResultIn<Mode> = Mode extends Gives ? Mode["~gives"][0] : never;

/**
 * Runs one of several named modes. Each is a term from `[input, payload]` to `[result, transition]`,
 * whose transition is `undefined` or `false` while it stays. Modes use no inputs or outputs.
 * @example modes(goTo("off"), { off: arr(([go]: [boolean, void]) => [0, go ? goTo("on") : undefined]), on: arr(() => [1, undefined]) })
 */
export function modes<Modes extends object, Initial extends Transition<string, unknown>>(
  initial: Guard<Initial, TransitionVerdict<Initial, Modes>>,
  terms: Guard<Modes, ModesVerdict<Modes>>,
): Term<CommonInput<Modes>, ResultIn<Modes[keyof Modes]>> {
  refuseExtraArguments("modes()", arguments, 2);
  const [labels, nodes] = childrenOf("modes()", terms);
  const start: unknown = initial;
  if (!isObject(start) || typeof start.mode !== "string")
    throwInvalidArgument("modes()", "goTo(…) for the first mode", initial);
  if (!labels.includes(start.mode)) throw new UsageError("invalid-argument", noSuchMode(start.mode));
  return termOf(nest(switching(labels, [labels.indexOf(start.mode), start.payload, undefined]), nodes));
}
