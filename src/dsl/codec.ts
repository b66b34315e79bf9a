/** Refuses saved state, saying what is wrong with it. */
export type ThrowMismatch = (problem: string) => never;

/** The stored form of the library's own state, which keeps snapshots free of its data structures. */
export interface Codec<Value = unknown> {
  save(state: Value): unknown;
  load(saved: unknown, throwMismatch: ThrowMismatch, shape?: string): Value;
  /** Saved as the key's shape, and given back to `load`, for state whose meaning depends on an option. */
  readonly shape?: string;
}
