import type { Ref } from "../../dsl/resources.js";
import { initialValues } from "../lowering/cells.js";
import { flatten, type Style } from "../lowering/flatten.js";
import type { Allocated } from "../lowering/layout.js";
import type { Plan, Register } from "../lowering/plan.js";

type Moves = readonly (readonly [slot: number, register: Register])[];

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

/** `slots` gains a slot for each resource that the child does not own. */
export function flattenChild(
  { body, cells }: Allocated,
  slots: Map<Ref, number>,
  clock?: Ref,
  style?: Style,
): ChildPlan {
  const plan = flatten(body, { ...style, cells });
  const own = new Set([clock, ...cells.map(({ ref }) => ref)]);
  const moves = (accesses: Plan["reads"]): Moves =>
    [...accesses]
      .filter(([ref]) => !own.has(ref))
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
