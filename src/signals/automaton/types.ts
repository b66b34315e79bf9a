// The type of an automaton's chain of calls. builder.ts has its run-time side. As in dsl/proc.ts, each step infers
// the parameters of `Automaton` from `this`.
import type { Guard, NameGuard, RepeatVerdict } from "../../typelevel/guards.js";
import type { Completions, MissingNext, ValueIn } from "../../typelevel/names.js";
import type {
  BadPayload,
  DefinedTwice,
  NotABody,
  OpenPipeline,
  UndefinedMode,
  Unstarted,
} from "../../typelevel/sentences.js";
import type { Exactly, Flat } from "../../typelevel/values.js";
import type { Proc } from "../../dsl/proc.js";
import type { Term } from "../../dsl/term.js";
import type { ModeExists, ModeName, NeedsNoPayload, PayloadFor, PayloadValue } from "./payload-types.js";
import type { TransitionSteps } from "./transition-types.js";
import { refuseExtraArguments } from "../../support/arguments.js";
import { Builder } from "./builder.js";

/**
 * An automaton that is being described. `Payloads` maps each mode to its payload, `Defined` is the modes so far,
 * `Results` has a member for each of them, and `Seen` is the names that a transition added now would see.
 */
export interface Automaton<in out Arg, in out Payloads, out Defined extends string, out Results, out Seen>
  extends ModeSteps, TransitionSteps {
  readonly "~unfinished": Unstarted;
  readonly "~automaton": [Exactly<[Arg, Payloads]>, Defined, Results, Seen];
}

/** Joins `Defined` after a misspelt `.mode`, so that the mode that was meant is not reported too. */
type Misspelt = "~misspelt";

/** The verdict on starting an automaton, whose modes must all be defined. */
type AllDefined<Payloads, Defined> = Misspelt extends Defined
  ? never
  : UndefinedMode<Exclude<keyof Payloads & string, Defined>>;

/** The names that a mode's body starts with. The condition drops the alias, for which hovers would print every payload. */
type ModeNames<Arg, Payloads, Name> = Name extends unknown
  ? Record<"arg", Arg> & Record<"payload", ValueIn<Payloads, Name>>
  : never;

/** If the body extends the proc that it was given, each of its steps has refused inputs and outputs already. */
type BodyVerdict<Name extends string, Body> =
  Body extends Proc<never, unknown, infer Reads, infer Writes, infer _, infer Flags>
    ? MissingNext<Flags> | ("mode" extends Flags ? never : RepeatVerdict<Reads, Writes, "an automaton">)
    : Body extends { readonly "~unfinished": OpenPipeline }
      ? OpenPipeline
      : NotABody<Name>;

/** The names that a body binds. After a mistake in it, any name counts as bound. */
type NamesOf<Body, Otherwise> = Body extends { readonly "~names": infer Names }
  ? Names
  : Otherwise & Record<string, never>;

/** A parameter that names a mode that has no `.mode` yet. */
type NewMode<Name extends string, Payloads, Defined> =
  | NameGuard<Name, Name extends Defined ? DefinedTwice<Name> : ModeExists<Name, Payloads>>
  | Completions<Name, Exclude<keyof Payloads, Defined>>;

type WithMode<
  Arg,
  Payloads,
  Defined extends string,
  Results,
  Name extends string,
  Names,
> = Name extends unknown
  ? Automaton<
      Arg,
      Payloads,
      Defined | (Name extends keyof Payloads ? Name : Misspelt),
      Results | Flat<{ mode: Name } & Omit<Names, "arg">>,
      Names
    >
  : never;

interface ModeSteps {
  /** Defines a mode that binds no names. */
  mode<Arg, Payloads, Defined extends string, Results, Seen, Name extends string>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    name: NewMode<Name, Payloads, Defined>,
  ): WithMode<Arg, Payloads, Defined, Results, Name, ModeNames<Arg, Payloads, Name>>;

  /** Defines a mode. `body` extends an open `proc` that has `arg` and `payload` bound, and uses no inputs or outputs. */
  mode<Arg, Payloads, Defined extends string, Results, Seen, Name extends string, Body>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    name: NewMode<Name, Payloads, Defined>,
    body: (
      mode: Proc<never, ModeNames<Arg, Payloads, Name>, never, never, never, "mode">,
    ) => Guard<Body, BodyVerdict<Name, Body>>,
  ): WithMode<Arg, Payloads, Defined, Results, Name, NamesOf<Body, ModeNames<Arg, Payloads, Name>>>;

  /** Gives the term, which starts in this mode. Its result is `{ mode, payload, ...names }` of the active mode. */
  start<Arg, Payloads, Defined extends string, Results, Seen, First extends string>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    mode: ModeName<First, Payloads, NeedsNoPayload<First, Payloads> | AllDefined<Payloads, Defined>>,
  ): Term<Arg, Results>;

  /** Gives the term, which starts in this mode with this payload. */
  start<Arg, Payloads, Defined extends string, Results, Seen, First extends string>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    mode: ModeName<First, Payloads, ModeExists<First, Payloads> | AllDefined<Payloads, Defined>>,
    payload: PayloadFor<Payloads, NoInfer<First>>,
  ): Term<Arg, Results>;
}

type PayloadsOf<Modes> = [Modes] extends [string] ? Record<Modes, void> : Modes;

/** `_Sentence` is there only for the compiler to print. */
type Allowed<Modes, _Sentence> = {
  [Name in keyof Modes]: PayloadValue | ([Modes[Name]] extends [void] ? void : never);
};

type PayloadVerdict<Modes> = {
  [Name in keyof Modes & string]: [Modes[Name]] extends [PayloadValue] | [void] ? never : BadPayload<Name>;
}[keyof Modes & string];

/** The names that a transition of every mode sees. */
type CommonNames<Arg, Payloads> = {
  [Name in keyof Payloads]: { arg: Arg; mode: Name; payload: Payloads[Name] };
}[keyof Payloads];

/**
 * Describes a state machine on inputs of type `Arg`. `Modes` is a record from each mode to its payload, or
 * a union of names if none has one.
 * @example automaton<boolean, "off" | "on">().mode("off").if(({ arg }) => arg, "on").mode("on").after(60, "off").start("off");
 */
export function automaton<Arg, Modes extends string | Allowed<Modes, PayloadVerdict<Modes>>>(): Automaton<
  Arg,
  PayloadsOf<Modes>,
  never,
  never,
  CommonNames<Arg, PayloadsOf<Modes>>
> {
  refuseExtraArguments("automaton()", arguments, 0);
  return new Builder() as never;
}
