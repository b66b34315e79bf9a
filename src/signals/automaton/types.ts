// The type of an automaton's chain of calls. builder.ts has its run-time side.
import type { Guard, Mistake, RepeatVerdict } from "../../typelevel/guards.js";
import type { CallbackMistake } from "../../typelevel/argument-errors.js";
import type { MissingNext, NamesCallback } from "../../typelevel/names.js";
import type {
  AfterTooEarly,
  BadPayload,
  DefinedTwice,
  LacksPayload,
  NotABody,
  OpenPipeline,
  UndefinedMode,
  Unstarted,
} from "../../typelevel/sentences.js";
import type { Exactly, Flat } from "../../typelevel/values.js";
import type { Proc } from "../../dsl/proc.js";
import type { Term } from "../../dsl/term.js";
import { Builder } from "./builder.js";

/**
 * An automaton that is being described. `Results` has a member for each mode so far, and `Seen` is what
 * a transition that is added now would see.
 */
export interface Automaton<
  in out Arg,
  in out Payloads,
  out Defined extends string,
  out Results,
  out Seen,
> extends Steps {
  readonly "~unfinished": Unstarted;
  readonly "~automaton": [Exactly<[Arg, Payloads]>, Defined, Results, Seen];
}

/** Joins `Defined` after a misspelt `.mode`, so that the mode that was meant is not reported too. */
type Misspelt = "~misspelt";

type PayloadOf<Payloads, Name> = Payloads[Name & keyof Payloads];

type Known<Name extends string, Payloads> = Name extends keyof Payloads ? never : UndefinedMode<Name>;

/** `Then` for a mode that takes a payload. */
type IfPayload<Payloads, Name, Then, Else> = Name extends keyof Payloads
  ? (() => Payloads[Name]) extends () => undefined | Carried
    ? (() => Payloads[Name]) extends () => Carried
      ? Then
      : Else
    : Else
  : Else;

/** Anything but `false` and `undefined`, with which a test stays. */
type Carried = true | number | string | bigint | symbol | object | null;

/** The verdict on naming a mode with no payload. */
type Bare<Name extends string, Payloads> =
  Known<Name, Payloads> | IfPayload<Payloads, Name, LacksPayload<Name>, never>;

type Offered<Payloads, Name extends string> = Name extends keyof Payloads
  ? Payloads[Name] | Mistake<LacksPayload<Name>>
  : {} | null | undefined;

type Supplied<Seen, Payloads, Name extends string> = Name extends unknown
  ? Offered<Payloads, Name> | NamesCallback<Seen, Offered<Payloads, Name>>
  : never;

type Missing<Payloads, Defined> = Misspelt extends Defined
  ? never
  : UndefinedMode<Exclude<keyof Payloads & string, Defined>>;

type Opened<Arg, Payloads, Name> = { arg: Arg; payload: PayloadOf<Payloads, Name> };

/** A body that extends the proc that it was given has had its inputs and outputs refused step by step. */
type BodyVerdict<Name extends string, Body> =
  Body extends Proc<never, unknown, infer Reads, infer Writes, infer _, infer Flags>
    ? MissingNext<Flags> | ("mode" extends Flags ? never : RepeatVerdict<Reads, Writes, "an automaton">)
    : Body extends { readonly "~unfinished": OpenPipeline }
      ? OpenPipeline
      : NotABody<Name>;

type NamesOf<Body, Otherwise> = Body extends { readonly "~names": infer Names }
  ? Names
  : Otherwise & Record<string, never>;

type Fresh<Name extends string, Payloads, Defined> = Name extends Defined
  ? DefinedTwice<Name>
  : Known<Name, Payloads>;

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

type Seconds<Seen, Defined> = [Defined] extends [never]
  ? CallbackMistake<AfterTooEarly, Seen>
  : number | NamesCallback<Seen, number>;

interface Steps {
  /** Defines a mode that binds no names. */
  mode<Arg, Payloads, Defined extends string, Results, Seen, Name extends string>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    name: Guard<Name, Fresh<Name, Payloads, Defined>>,
  ): WithMode<Arg, Payloads, Defined, Results, Name, Opened<Arg, Payloads, Name>>;

  /** Defines a mode. `body` extends an open `proc` that has `arg` and `payload` bound, and uses no inputs or outputs. */
  mode<Arg, Payloads, Defined extends string, Results, Seen, Name extends string, Body>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    name: Guard<Name, Fresh<Name, Payloads, Defined>>,
    body: (
      mode: Proc<never, Opened<Arg, Payloads, Name>, never, never, never, "mode">,
    ) => Guard<Body, BodyVerdict<Name, Body>>,
  ): WithMode<Arg, Payloads, Defined, Results, Name, NamesOf<Body, Opened<Arg, Payloads, Name>>>;

  /**
   * A transition of the mode above it, or of every mode if it comes before the first. `false` and `undefined`
   * stay; any other value goes, as the payload. With `resume`, the target goes on from where it was left.
   */
  when<Arg, Payloads, Defined extends string, Results, Seen, Target extends string>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    test: IfPayload<
      Payloads,
      NoInfer<Target>,
      NamesCallback<Seen, Offered<Payloads, NoInfer<Target>> | false | undefined>,
      NamesCallback<Seen, unknown>
    >,
    target: Guard<Target, Known<Target, Payloads>>,
    options?: { readonly resume?: boolean },
  ): Automaton<Arg, Payloads, Defined, Results, Seen>;

  /** Goes to `target` when `test` is truthy: from the mode above it, or from every mode if it comes before the first. */
  if<Arg, Payloads, Defined extends string, Results, Seen, Target extends string>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    test: NamesCallback<Seen, unknown>,
    target: Guard<Target, Bare<Target, Payloads>>,
  ): Automaton<Arg, Payloads, Defined, Results, Seen>;

  /** Goes to `target` when `test` is truthy, with a payload or a callback that gives one. */
  if<Arg, Payloads, Defined extends string, Results, Seen, Target extends string>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    test: NamesCallback<Seen, unknown>,
    target: Guard<Target, Known<Target, Payloads>>,
    payload: Supplied<Seen, Payloads, NoInfer<Target>>,
    options?: { readonly resume?: boolean },
  ): Automaton<Arg, Payloads, Defined, Results, Seen>;

  /** Leaves the mode above it once the time in it reaches `seconds`. */
  after<Arg, Payloads, Defined extends string, Results, Seen, Target extends string>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    seconds: Seconds<Seen, Defined>,
    target: Guard<Target, Bare<Target, Payloads>>,
  ): Automaton<Arg, Payloads, Defined, Results, Seen>;

  /** Leaves the mode above it once the time in it reaches `seconds`, with a payload or a callback that gives one. */
  after<Arg, Payloads, Defined extends string, Results, Seen, Target extends string>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    seconds: Seconds<Seen, Defined>,
    target: Guard<Target, Known<Target, Payloads>>,
    payload: Supplied<Seen, Payloads, NoInfer<Target>>,
    options?: { readonly resume?: boolean },
  ): Automaton<Arg, Payloads, Defined, Results, Seen>;

  /** Gives the term, which starts in this mode. Its result is `{ mode, payload, ...names }` of the active mode. */
  start<Arg, Payloads, Defined extends string, Results, Seen, First extends string>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    mode: Guard<First, Bare<First, Payloads> | Missing<Payloads, Defined>>,
  ): Term<Arg, Results>;

  /** Gives the term, which starts in this mode with this payload. */
  start<Arg, Payloads, Defined extends string, Results, Seen, First extends string>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    mode: Guard<First, Known<First, Payloads> | Missing<Payloads, Defined>>,
    payload: Offered<Payloads, NoInfer<First>>,
  ): Term<Arg, Results>;
}

type PayloadsOf<Modes> = [Modes] extends [string] ? { [Name in Modes]: void } : Modes;

/** `_Sentence` is there for the compiler to print. */
type Allowed<Modes, _Sentence> = {
  [Name in keyof Modes]: Carried | ([Modes[Name]] extends [void] ? void : never);
};

type Refused<Modes> = {
  [Name in keyof Modes & string]: [Modes[Name]] extends [Carried] | [void] ? never : BadPayload<Name>;
}[keyof Modes & string];

type Common<Arg, Payloads> = {
  [Name in keyof Payloads]: { arg: Arg; mode: Name; payload: Payloads[Name] };
}[keyof Payloads];

/**
 * Describes a state machine on inputs of type `Arg`. `Modes` is a record from each mode to its payload, or
 * a union of names if none has one.
 * @example automaton<boolean, "off" | "on">().mode("off").when(({ arg }) => arg, "on").mode("on").after(60, "off").start("off");
 */
export function automaton<Arg, Modes extends string | Allowed<Modes, Refused<Modes>>>(): Automaton<
  Arg,
  PayloadsOf<Modes>,
  never,
  never,
  Common<Arg, PayloadsOf<Modes>>
> {
  return new Builder() as never;
}
