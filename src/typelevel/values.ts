// Hints match no value. Beside an inferred type, they only change how the compiler reads a literal.

/** Keeps a literal of this kind from widening. */
type Literal<Kind> = Kind & { readonly "~hint": never };

/** Makes `[a, b]` a pair and not an array, at any depth, and keeps the literals of `Kept` inside. */
interface Nested<Kept> {
  readonly [key: string]: Hint<Kept>;
  readonly 0: Hint<Kept>;
  readonly 1: Hint<Kept>;
  readonly "~hint": never;
}

export type Hint<Kept = ""> = Nested<Kept> | Literal<Kept>;

/** Reaches the callback of `list.map(…)` too, so that it can make the pairs of `perKey`. A string counts as a list of strings, so they are among its items. */
export interface ListHint extends Array<Hint | string> {
  readonly "~hint": never;
}

/** For the result of a term, where a bare string widens as that of any function does. */
export type PairHint = Nested<"">;

/** For a payload, where an array stays an array, and only those inside it are pairs. */
export type PayloadHint<Kept = ""> =
  Literal<Kept> | { readonly [key: string]: Hint<Kept>; readonly "~hint": never };

type Flattened<Type> = Type extends Function ? Type : { [Key in keyof Type]: Type[Key] } & unknown;

/**
 * An intersection of records as one record, which hovers spell out. While `Type` is generic, a user's declaration
 * file would have to import this alias, and cannot. The condition, which is always true, replaces it with one
 * that is not exported, and the compiler then writes out the definition.
 */
export type Flat<Type, Always = true> = Always extends true ? Flattened<Type> : never;

/** The type of values that start from `Initial`: `hold(null)` adds `null`, and `hold(0)` adds nothing to numbers. */
export type Initially<Initial, Value> = (() => Initial) extends () => Value ? Value : Value | Initial;

/** What `identity()` is as the term of `.feed`, whose selector comes too late to give it a type. */
export interface Through<IsFed, Passes = true> {
  readonly "~through": IsFed;
  readonly "~passes": Passes;
}

/** Carries a type to inference, and takes no part in assignment. */
export interface Phantom<_Value> {
  readonly "~phantom"?: never;
}

/** Makes a set of names neither grow nor shrink by assignment, whatever the user's compiler flags. */
export interface Exactly<in out Names> {
  readonly names: (names: Names) => Names;
}

/** The inputs and outputs that a term or an open `proc` uses. */
export interface Footprint<Reads, Writes> {
  readonly "~reads": Exactly<Reads>;
  readonly "~writes": Exactly<Writes>;
}

/** The part of Standard Schema, version 1, that an input needs. */
export interface Schema<Raw = unknown, Value = Raw> {
  readonly "~standard": {
    readonly validate: (value: unknown) => Validation<Value> | Promise<Validation<Value>>;
    readonly types?: { readonly input: Raw; readonly output: Value } | undefined;
  };
}

type Validation<Value> =
  { readonly value: Value; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** Marks a term that takes events, so that a pipeline can refuse it a plain boolean. */
export interface Events {
  readonly "~events"?: true;
}
