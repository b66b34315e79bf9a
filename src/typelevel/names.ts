// The checks on the names of a `proc`.
//
// `Names` is an intersection with one member for each step that binds. `Flags` is a union of strings with what
// the names do not say: whether each `.state` has had its `.next`, and "mode" in the body of a mode. Hovers
// show the flags, so they are written to be read.
import type { IsWide, Mismatch, Mistake, RepeatVerdict, Undecided } from "./guards.js";
import type { BoundTwice, NextTwice, NoNext, NotAState, NotBound, UnknownBinding } from "./sentences.js";

/** The verdict on binding `Name`. Among `Bound` are the flags, so that a mode's body cannot bind "mode". */
export type BindVerdict<Name extends string, Bound, Whole = Name> = Name extends unknown
  ? IsWide<Name> extends true
    ? Undecided
    : [Whole] extends [Name]
      ? Name extends Bound
        ? BoundAgain<Name, Bound>
        : never
      : UnknownBinding
  : never;

type BoundAgain<Name extends string, Bound> = Bound extends string
  ? IsWide<Bound> extends true
    ? Undecided
    : BoundTwice<Name & Bound>
  : never;

/**
 * What a step adds to `Names`. A name that is bound twice keeps its first type, so that the mistake is reported
 * once. After a misplaced step `Bound` is `string`. Hovers print a `Record` on one line, and an object on three.
 */
type Binding<Bound, Name extends string, Value> = [Name & Bound] extends [never]
  ? Record<Name, Value>
  : string extends Bound
    ? Record<Name, Value>
    : unknown;

/** `Binding`, in a form that users' declaration files can write out. See `Flat` in values.ts. */
export type Bind<Bound, Name extends string, Value, Always = true> = Always extends true
  ? Binding<Bound, Name, Value>
  : never;

/** A callback on the names so far. The mapped type makes hovers show them as one record. */
export type NamesCallback<Names, Result> = (names: { readonly [Key in keyof Names]: Names[Key] }) => Result;

export type ValueIn<Names, Name> = Names[Name & keyof Names];

/** `Then`, if `Value` fits `Wanted`. Between functions, the compiler decides this even for type parameters. */
export type IfFits<Value, Wanted, Then, Else> = (() => Value) extends () => Wanted ? Then : Else;

/**
 * `Callback`, once `Known` is inferred. The compiler fills in a conditional type before it looks at the
 * argument, so the callback's literals and tuples are read against the type that they must have.
 */
export type OnceInferred<Known, Callback> = [Known] extends [never] ? Callback : Callback;

/** Infers `Arity` from the `length` of a callback. For other arguments `Arity` stays `never`, and this matches nothing. */
export interface HasArity<Arity> {
  readonly length: Arity;
  readonly call: unknown;
}

// Completion. To complete a string, an editor resolves the call with no inference from that string, and offers
// the string literals in the parameter's type. `Name` is then its constraint, `string`.

/** Offers `Choices` in a parameter that takes only a name. It is `never` once the name is written. */
export type Completions<Name, Choices> = string extends Name ? Choices & string : never;

/**
 * Offers the bound names in a parameter that also takes a callback. A callback leaves `Name` as `string` too, and
 * the names would clutter its errors. `Arity` tells the two apart.
 */
type BoundNames<Names, Arity> = [Arity] extends [never]
  ? (string extends keyof Names ? never : keyof Names & string) | HasArity<Arity>
  : never;

/** `Name`, if it is bound to a value that fits `Wanted`. `WrongType` is the sentence for one that does not. */
type FittingName<Names, Name extends string, Wanted, WrongType> = Name extends keyof Names
  ? IfFits<Names[Name], Wanted, Name, Mismatch<WrongType, { given: Names[Name]; wanted: Wanted }>>
  : Mistake<NotBound<Name>>;

/**
 * A parameter that takes a callback or a bound name. The callback's type stands outside the conditional
 * types, which would lose the hints in it.
 */
export type NameOr<Callback, Names, Name extends string, Arity, Wanted = unknown, WrongType = never> =
  | (Callback & (string extends Name ? unknown : never))
  | (string extends Name ? BoundNames<Names, Arity> : FittingName<Names, Name, Wanted, WrongType>);

/** A parameter that takes a callback or a bound name, whose value must fit `Wanted`. */
export type SourceOf<Names, Name extends string, Arity, Wanted, WrongType> = string extends Name
  ? NamesCallback<Names, Wanted | Mistake<WrongType>> | BoundNames<Names, Arity>
  : FittingName<Names, Name, Wanted, WrongType>;

export type NeedsNext<Name extends string> = `${Name} needs .next`;
type HasNext<Name extends string> = `${Name} has .next`;

/** The states that have not had their `.next`. */
export type AwaitingNext<Flags> = Flags extends NeedsNext<infer Name> ? Name : never;

export type NextVerdict<Name extends string, Flags> =
  NeedsNext<Name> extends Flags ? never : HasNext<Name> extends Flags ? NextTwice<Name> : NotAState<Name>;

/** The flags after a `.next`. A misspelt name may have meant any state, so then none needs its `.next` any more. */
export type AfterNext<Name extends string, Flags> =
  NeedsNext<Name> extends Flags
    ? Exclude<Flags, NeedsNext<Name>> | HasNext<Name>
    : HasNext<Name> extends Flags
      ? Flags
      : Exclude<Flags, NeedsNext<string>> | HasNext<AwaitingNext<Flags>>;

/** The verdict on closing a `proc`. */
export type MissingNext<Flags> = NoNext<AwaitingNext<Flags>>;

/** The verdict on using these inputs and outputs, which the body of a mode may not. */
export type ModeVerdict<Flags, Reads extends string, Writes extends string> = "mode" extends Flags
  ? string extends Flags
    ? never
    : RepeatVerdict<Reads, Writes, "an automaton">
  : never;
