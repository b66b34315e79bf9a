// Small types that steer inference.
//
// A hint matches no value. In a result type such as `Value | Hint` it leaves `Value` to be inferred as usual, but the
// compiler looks at it to decide how to read a literal: `[a, b]` as a pair or an array, `"on"` as itself or `string`.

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

/**
 * Carries the hint into the callback of `list.map(…)`, so that it can make the pairs of `perKey`. The compiler takes
 * a string for a list of strings, so they are among the items.
 */
export interface ListHint extends Array<Hint | string> {
  readonly "~hint": never;
}

/** For the result of a term, where a bare string widens as that of any function does. */
export type PairHint = Nested<"">;

/** For a payload, where an array stays an array, and only those inside it are pairs. */
export type PayloadHint<Kept = ""> =
  Literal<Kept> | { readonly [key: string]: Hint<Kept>; readonly "~hint": never };

type Flattened<Type> = Type extends Function ? Type : { [Key in keyof Type]: Type[Key] };

/**
 * An intersection of records as one record, which hovers spell out. While `Type` is generic, a user's declaration
 * file would have to import this alias, and cannot. The condition, which is always true, replaces it with one
 * that is not exported, and the compiler then writes out the definition.
 */
export type Flat<Type, Always = true> = Always extends true ? Flattened<Type> : never;

/** The type of values that start from `Initial`: `hold(null)` adds `null`, and `hold(0)` adds nothing to numbers. */
export type Initially<Initial, Value> = (() => Initial) extends () => Value ? Value : Value | Initial;

/**
 * The type of `identity()` as the term of `.feed`. The source comes after the term, too late to give it a type, so
 * `.feed` infers `Passes` from this marker, and binds the type of the source.
 */
export interface Through<IsFed, Passes = true> {
  readonly "~through": IsFed;
  readonly "~passes": Passes;
}

/** Carries a type to inference, and takes no part in assignment. */
export interface Phantom<_Value> {
  readonly "~phantom"?: never;
}

/** Makes `Names` invariant, so that no annotation or ternary can add a name or hide one, whatever the compiler's flags. */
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
