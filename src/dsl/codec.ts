/** Refuses saved state, saying what is wrong with it. */
export type Misfit = (problem: string) => never;

/** The stored form of the library's own state, which keeps snapshots free of its data structures. */
export interface Codec<Value = unknown> {
  save(state: Value): unknown;
  load(saved: unknown, misfit: Misfit, shape?: string): Value;
  /** Saved as the key's shape, and given back to `load`, for state whose meaning depends on an option. */
  readonly shape?: string;
}
