// The flat form of a term: the function between the reads and the writes of its normal form.
import type { Ref } from "../../dsl/resources.js";
import type { Child } from "../../dsl/structure.js";
import type { Callback } from "../../dsl/wiring.js";
import type { CoreNest } from "./layout.js";

/** A value within a tick. Each register is assigned once. */
export type Register = number;

/** The register of the term's incoming value. */
export const ARGUMENT: Register = 0;

/**
 * One of the operations of `Wires`, or a structure's step. `split` also assigns `out + 1`. A `nest` takes
 * its input, the time and its state, and then the resources that it shares, in one array. Only a plan for
 * the compiled engine has the last two kinds: a `record` has just these names, and a `block` is a structure
 * in place, which takes its resources one by one and gives each back in the registers after `out`.
 */
export type Op = { readonly args: readonly Register[]; readonly out: Register } & Action;

export type Action =
  | { readonly kind: "call" | "ask"; readonly f: Callback }
  | { readonly kind: "pair" | "split" }
  | { readonly kind: "scope"; readonly size: number }
  | { readonly kind: "bind"; readonly name: string }
  | ({ readonly kind: "nest" } & Nested)
  | { readonly kind: "record"; readonly names: readonly string[] }
  | ({ readonly kind: "block" } & Nested);

interface Nested {
  readonly nest: CoreNest;
  readonly children: readonly ChildPlan[];
}

export interface Plan {
  readonly registers: number;
  readonly ops: readonly Op[];
  /** Resources whose value from before the tick is needed, in order of first use. */
  readonly reads: ReadonlyMap<Ref, Register>;
  /** The last value written to each resource. */
  readonly writes: ReadonlyMap<Ref, Register>;
  readonly result: Register;
}

export type Moves = readonly (readonly [slot: number, register: Register])[];

/** The child of a structure. Each resource that it shares with the outside has a slot. */
export interface ChildPlan extends Plan {
  readonly initial: readonly unknown[];
  /** Where each piece of private state comes in, if it is needed, and where it goes out. */
  readonly before: readonly (Register | undefined)[];
  readonly after: readonly Register[];
  /** Where the time comes in. If the child never reads it, that is a spare register. */
  readonly clock: Register;
  readonly loads: Moves;
  readonly stores: Moves;
}

/** A structure's step as a plain function, given a way to run its children. */
export function link(
  { nest: { structure, timings }, children }: Nested,
  prepare: (child: ChildPlan) => Child,
): Callback {
  const prepared = children.map(prepare);
  return (x, dt, state, shared) => structure.step(x, state, prepared, shared, dt as number, timings);
}
