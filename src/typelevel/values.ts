/** Matches no value. Beside a callback's result type, it makes `[a, b]` infer as a pair and not an array. */
export interface PairHint {
  readonly 0: PairHint;
  readonly 1: PairHint;
  readonly "~hint": never;
}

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
