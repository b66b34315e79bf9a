// The flat form of a term: the function between the reads and the writes of its normal form.
import type { Ref } from "../../dsl/resources.js";
import type { Callback } from "../../dsl/wiring.js";

/** A value within a tick. Each register is assigned once. */
export type Register = number;

/** The register of the term's incoming value. */
export const ARGUMENT: Register = 0;

/** An operation, which reads `args` and assigns `out`. `split` and `block` also assign the registers after it. */
export type Op = { readonly args: readonly Register[]; readonly out: Register } & Action;

export type Action =
  // The operations of `Wires`. The call of a structure's step has the `size` of the term that it stands for.
  | { readonly kind: "call" | "callOnScope" | "foldOnScope"; readonly f: Callback; readonly size?: number }
  | { readonly kind: "pair" | "split" }
  | { readonly kind: "scope"; readonly size: number }
  | { readonly kind: "bind"; readonly name: string }
  // Only a plan for generated code has these: a narrowed record, and a structure that is compiled in place.
  | { readonly kind: "record"; readonly names: readonly string[] }
  | { readonly kind: "block"; readonly results: number; readonly print: PrintBlock };

type PrintBlock = (op: Op, prefix: string, constant: (value: unknown) => string) => string;

export const resultCount = (action: Action) =>
  action.kind === "block" ? action.results : action.kind === "split" ? 2 : action.kind === "bind" ? 0 : 1;

export interface Plan {
  /** The number of registers. That number is itself a spare register, for values that nothing reads. */
  readonly registers: number;
  readonly ops: readonly Op[];
  /** Resources whose value from before the tick is needed, in order of first use. */
  readonly reads: ReadonlyMap<Ref, Register>;
  /** The last value written to each resource. */
  readonly writes: ReadonlyMap<Ref, Register>;
  readonly result: Register;
}
