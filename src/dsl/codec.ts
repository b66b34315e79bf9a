/** Throws the error for saved state that does not fit the program, given what is wrong with it. */
export type ThrowMismatch = (problem: string) => never;

/** Converts the library's own state to its stored form and back, so that snapshots hold no internal data structure. */
export interface Codec<Value = unknown> {
  save(state: Value): unknown;
  load(saved: unknown, throwMismatch: ThrowMismatch, shape?: string): Value;
  /** Saved as the key's shape, and given back to `load`, for state whose meaning depends on an option. */
  readonly shape?: string;
}

/** The codec of one running child of a structure, whose state is a list with a value for each of `cells`. */
export interface InstanceCodec extends Codec<readonly unknown[] | undefined> {
  /** These let `perKey` store its instances a column at a time. */
  readonly cells: readonly { readonly key: string; readonly ref: { readonly codec?: Codec | undefined } }[];
}
