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

/** For the result of a term, where a bare string widens as that of any function does. */
export type PairHint = Nested<"">;

/** A record that hovers show spelled out. */
export type Flat<Fields> = { [Key in keyof Fields]: Fields[Key] } & {};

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
