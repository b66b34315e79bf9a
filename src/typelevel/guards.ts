// How a mistake becomes a compile error that reads as a sentence. Start here to follow the types.
//
// Each check is a type, called a verdict. It is one of three things:
// - `never`, if there is no mistake;
// - a union of sentences (sentences.ts), one for each mistake;
// - undecided, if it depends on a type parameter, as in a component that is generic in its resources.
//
// `Guard` makes the sentences the type of a parameter. No argument has that type, so the compiler
// reports the call, and prints the sentence as the type that it expected.
import type { ReadTwice, Repeated, Uneven, WrittenTwice } from "./sentences.js";

/**
 * The verdict on a name that is not a literal. For a type parameter, the compiler evaluates a verdict on
 * the parameter's constraint, `string`, and so sees this too. The pattern is arbitrary: it only has to be
 * a string type that no sentence matches.
 */
export type Undecided = `${number}?`;

/** Whether `Name` stands for endlessly many strings, as `string`, patterns and `Undecided` do. */
export type IsWide<Name extends string> = {} extends Record<Name, 0> ? true : false;

/**
 * A parameter's type: `Accepted`, unless `Verdict` holds sentences. The second test is an index, and not a
 * conditional type, because the compiler resolves an index by its constraint. An undecided verdict then passes.
 */
export type Guard<Accepted, Verdict> = [Verdict] extends [never]
  ? Accepted
  : { pass: Accepted; fail: `${Verdict & string}` }[Verdict extends Undecided ? "pass" : "fail"];

/**
 * `Guard` for a parameter that takes a string. Editors offer every string literal in a parameter's type as
 * a completion, so here the sentence is wrapped.
 */
export type NameGuard<Accepted, Verdict> = [Verdict] extends [never]
  ? Accepted
  : { pass: Accepted; fail: Mistake<Verdict> }[Verdict extends Undecided ? "pass" : "fail"];

// An undecided verdict must still count once its names are known. So a step declares a type parameter
// `Deferred extends Undecided = TheVerdict`, and adds `Postponed<Deferred>` to the names that its result reads:
// - `never` stays `never`, and adds nothing.
// - A sentence fails the constraint, and the compiler puts `Undecided` in its place, which adds nothing.
//   `Guard` has reported that mistake already.
// - An undecided verdict stays as it is. If it later turns into a sentence, `program` reports it.

/** A check that waits for the names of generic resources. `program` reports it if it turns into a sentence. */
export type Postponed<Verdict> = Verdict extends Undecided
  ? never
  : Verdict extends `${infer Sentence}`
    ? Sentence
    : never;

/** Matches no value. In a parameter's type, it only puts a sentence in the compiler's message. */
export interface Mistake<Sentence> {
  readonly "~mistake": [Sentence, never];
}

/** A `Mistake` that also prints the two types, as `{ given, wanted }`. */
export interface Mismatch<Sentence, Types> {
  readonly "~mistake": [Sentence, Types, never];
}

/**
 * Joins the names that a term reads after a mistake that leaves them unknown. Later checks pass when they
 * find it, so that one mistake gets one error.
 */
export type Poisoned = "~poisoned";

// Verdicts on footprints. A term's footprint is the names of the inputs that it reads and of the outputs that
// it writes. `Name extends unknown ? … : never` evaluates its branch once for each member of the union `Name`.

type UsedAgain<Kind, Name extends string> = Kind extends "input"
  ? ReadTwice<Exclude<Name, Poisoned>>
  : WrittenTwice<Name>;

type ClashWith<Kind, Used extends string, Name extends string> = Used extends unknown
  ? IsWide<Used> extends true
    ? Undecided
    : UsedAgain<Kind, Used & Name>
  : never;

/** The verdict on the names that are in both sets. It visits the members of `Used` only after a mistake. */
export type Clash<Kind, Used extends string, Added extends string> = Added extends unknown
  ? IsWide<Added> extends true
    ? Undecided
    : Added extends Used
      ? ClashWith<Kind, Used, Added>
      : never
  : never;

/** The verdict on running two terms in the same tick. */
export type Overlap<
  Reads extends string,
  Writes extends string,
  MoreReads extends string,
  MoreWrites extends string,
> = Clash<"input", Reads, MoreReads> | Clash<"output", Writes, MoreWrites>;

type EachRepeated<Kind extends string, Name extends string, Owner extends string> = Name extends Poisoned
  ? never
  : Repeated<Kind, Name, Owner>;

/** The verdict on a term that `Owner` may run any number of times in a tick. */
export type RepeatVerdict<Reads extends string, Writes extends string, Owner extends string> =
  EachRepeated<"input", Reads, Owner> | EachRepeated<"output", Writes, Owner>;

/** The verdict on a branch that uses `Own`, where the branches together use `All`. */
export type Lacking<
  Kind extends string,
  All extends string,
  Own extends string,
  Branch extends string,
> = All extends unknown
  ? IsWide<All> extends true
    ? Undecided
    : All extends Own | Poisoned
      ? never
      : Uneven<Kind, All, Branch>
  : never;

/** The verdict on two branches, which must use the same resources. `Own` and `Else` are their labels. */
export type Balance<
  Reads extends string,
  Writes extends string,
  ElseReads extends string,
  ElseWrites extends string,
  Own extends string,
  Else extends string,
> =
  | Lacking<"input", ElseReads, Reads, Own>
  | Lacking<"output", ElseWrites, Writes, Own>
  | Lacking<"input", Reads, ElseReads, Else>
  | Lacking<"output", Writes, ElseWrites, Else>;
