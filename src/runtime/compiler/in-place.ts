// Compiling in place: a structure prints its step into the tick's own function, with the code of its children
// inside it, so that a tick allocates no state. It must agree with the structure's `step`, which defines it.
import type { Nest } from "../../dsl/node.js";
import type { Printer } from "../../dsl/structure.js";
import { fieldsIn } from "../lowering/cells.js";
import type { ChildPlan } from "../lowering/child-plan.js";
import type { PlacedStructure } from "../lowering/layout.js";
import { ARGUMENT, type Op } from "../lowering/plan.js";
import { bitOf, ownFieldCount, wordCount, wordOf } from "./fields.js";
import { printOp } from "./operations.js";
import type { Constant } from "./source.js";

/** V8 does not optimise a much larger function well. */
const MAX_SIZE = 500;
/** Each level of nesting copies the fields of those inside it. */
const MAX_DEPTH = 8;

export const fitsInPlace = ({ structure, size, depth }: Nest) =>
  structure.print !== undefined && size <= MAX_SIZE && depth <= MAX_DEPTH;

/**
 * Prints a `block`. Its arguments are the input, `dt` and the old value of each slot, and its results are the
 * structure's result and the new value of each slot. The first slots are the fields of fields.ts.
 */
export function printBlock(
  { node: { structure }, children }: PlacedStructure,
  plans: readonly ChildPlan[],
  { args, out }: Op,
  prefix: string,
  constant: Constant,
): string {
  const [x, dt, ...values] = args.map((register) => prefix + register) as [string, string];
  const result = prefix + out;
  const slots = values.map((_, slot) => prefix + (out + 1 + slot));
  const ownFields = ownFieldCount(structure);
  const startedWord = (child: number) => slots[ownFields + wordOf(child)]!;
  const childSlots = slots.slice(ownFields + wordCount(children)).values();
  const childFields = children.map(({ cells }) =>
    fieldsIn(cells).map(({ initial }) => ({ initial, slot: childSlots.next().value! })),
  );

  // A child writes its slots after its last callback, so one that throws has written nothing.
  const run: Printer["run"] = (child, input, seconds) => {
    const [plan, inner] = [plans[child]!, `${result}_${child}_`];
    return [
      `var ${inner + ARGUMENT}=${input},${inner + plan.clock}=${seconds};`,
      ...plan.loads.map(([slot, register]) => `var ${inner + register}=${slots[slot]};`),
      ...plan.ops.map((op) => printOp(op, inner, constant)),
      ...plan.stores.map(([slot, register]) => `${slots[slot]}=${inner + register};`),
      `${startedWord(child)}|=${bitOf(child)};${result}=${inner + plan.result};`,
    ].join("");
  };
  const restart: Printer["restart"] = (child) => {
    const resets = childFields[child]!.map(({ slot, initial }) => `${slot}=${constant(initial)};`);
    return `${startedWord(child)}&=${~bitOf(child)};${resets.join("")}`;
  };

  const step = structure.print!({
    x,
    dt,
    result,
    fields: slots,
    prefix: `${result}$`,
    constant,
    run,
    restart,
  });
  return `var ${[result, ...slots.map((slot, at) => `${slot}=${values[at]}`)].join()};${step}`;
}
