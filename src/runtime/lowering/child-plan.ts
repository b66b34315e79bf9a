import type { Ref } from "../../dsl/resources.js";
import { initialValues } from "./cells.js";
import { type CompilerOptions, flatten } from "./flatten.js";
import type { Allocated } from "./layout.js";
import type { Plan, Register } from "./plan.js";

type Moves = readonly (readonly [slot: number, register: Register])[];

/** The plan of a structure's child. Each resource that it shares with the rest of the program has a slot. */
export interface ChildPlan extends Plan {
  readonly initial: readonly unknown[];
  /** For each piece of private state, the register of its old value, if that is needed, and of its new one. */
  readonly before: readonly (Register | undefined)[];
  readonly after: readonly Register[];
  /** The register of `dt`. */
  readonly clock: Register;
  /** The slots that it reads at its start, and those that it writes at its end. */
  readonly loads: Moves;
  readonly stores: Moves;
}

/** Adds a slot to `slots` for each shared resource that has none yet. */
export function flattenChild(
  { body, cells }: Allocated,
  slots: Map<Ref, number>,
  clock?: Ref,
  compiler?: CompilerOptions,
): ChildPlan {
  const plan = flatten(body, { compiler, cells });
  const unshared = new Set([clock, ...cells.map(({ ref }) => ref)]);
  const moves = (accesses: Plan["reads"]): Moves =>
    [...accesses]
      .filter(([ref]) => !unshared.has(ref))
      .map(([ref, register]) => {
        if (!slots.has(ref)) slots.set(ref, slots.size);
        return [slots.get(ref)!, register];
      });
  return {
    ...plan,
    initial: initialValues(cells),
    before: cells.map(({ ref }) => plan.reads.get(ref)),
    after: cells.map(({ ref }) => plan.writes.get(ref)!),
    clock: plan.reads.get(clock!) ?? plan.registers,
    loads: moves(plan.reads),
    stores: moves(plan.writes),
  };
}
