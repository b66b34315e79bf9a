// The checks on the names of a `proc`. Its `Flags` hold what the names alone do not say: each state, each
// state that still needs its next value, and "mode" in the body of a mode, which takes that name.
import type { Mistake, RepeatVerdict } from "./guards.js";
import type { NextTwice, NoNext, NotAState, NotBound } from "./sentences.js";

/** A name bound twice keeps its first type, so that the mistake is reported once. After a misstep, `Bound` is any name. */
export type Bind<Bound, Name extends string, Value> = [Name & Bound] extends [never]
  ? { [Key in Name]: Value }
  : string extends Bound
    ? { [Key in Name]: Value }
    : unknown;

export type NamesCallback<Names, Result> = (names: { readonly [Key in keyof Names]: Names[Key] }) => Result;

export type ValueIn<Names, Name> = Names[Name & keyof Names];

/** `Then`, if `Value` fits `Wanted`. Between functions, the compiler decides this even for type parameters. */
export type IfFits<Value, Wanted, Then, Else> = (() => Value) extends () => Wanted ? Then : Else;

/**
 * A parameter that takes a callback or a bound name. `Name` is `string` for a callback. The callback's
 * type stands outside the conditional types, which would lose the hints in it.
 */
export type NameOr<Callback, Names, Name extends string, Wanted = unknown, Unfit = never> =
  | (Callback & (string extends Name ? unknown : never))
  | (string extends Name
      ? never
      : Name extends keyof Names
        ? IfFits<Names[Name], Wanted, Name, Mistake<Unfit>>
        : NotBound<Name>);

export type NextVerdict<Name extends string, Flags> = `~owed ${Name}` extends Flags
  ? never
  : `~state ${Name}` extends Flags
    ? NextTwice<Name>
    : NotAState<Name>;

/** A misspelt name may have meant any state, so after one none is reported as lacking its value. */
export type AfterNext<Name extends string, Flags> = Exclude<
  Flags,
  `~state ${Name}` extends Flags ? `~owed ${Name}` : `~owed ${string}`
>;

export type MissingNext<Flags> = Flags extends `~owed ${infer Name}` ? NoNext<Name> : never;

/** The verdict on using these inputs and outputs, which the body of a mode may not. */
export type ModeVerdict<Flags, Reads extends string, Writes extends string> = Flags extends "mode"
  ? RepeatVerdict<Reads, Writes, "an automaton">
  : never;
