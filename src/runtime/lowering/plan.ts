// The flat form of a term: the function between the reads and the writes of its normal form.
import type { Ref } from "../../dsl/resources.js";
import type { Callback } from "../../dsl/wiring.js";

/** A value within a tick. Each register is assigned once. */
export type Register = number;

/** The register of the term's incoming value. */
export const ARGUMENT: Register = 0;

/** One of the operations of `Wires`. `split` also assigns `out + 1`. */
export type Op = { readonly args: readonly Register[]; readonly out: Register } & Action;

export type Action =
  /** A structure's step is a call, with the `size` of the term that it stands for. */
  | { readonly kind: "call" | "callOnScope"; readonly f: Callback; readonly size?: number }
  | { readonly kind: "pair" | "split" }
  | { readonly kind: "scope"; readonly size: number }
  | { readonly kind: "bind"; readonly name: string }
  // Only a plan for generated code has these: a record of just some names, and a structure in place.
  | { readonly kind: "record"; readonly names: readonly string[] }
  | { readonly kind: "block"; readonly print: Print };

/** Prints statements that assign `out` and one more register for each argument after the second. */
type Print = (op: Op, variables: string, constant: (value: unknown) => string) => string;

export interface Plan {
  readonly registers: number;
  readonly ops: readonly Op[];
  /** Resources whose value from before the tick is needed, in order of first use. */
  readonly reads: ReadonlyMap<Ref, Register>;
  /** The last value written to each resource. */
  readonly writes: ReadonlyMap<Ref, Register>;
  readonly result: Register;
}
