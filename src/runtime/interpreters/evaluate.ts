// Runs a plan without generating code: one loop, over instructions that all have one shape.
import { callOnScope, asPair, type Callback } from "../../dsl/wiring.js";
import type { Op, Plan, Register } from "../lowering/plan.js";

/** A register, or `~index` for a piece of state, which is read where it lies. */
export type Operand = number;

export const operandValue = (operand: Operand, registers: readonly unknown[], state: readonly unknown[]) =>
  operand < 0 ? state[~operand] : registers[operand];

interface Instruction {
  /** A call of up to four arguments has their number as its code. */
  readonly code: number;
  readonly f: Callback;
  readonly name: string;
  readonly a: Operand;
  readonly b: Operand;
  readonly args: readonly Operand[];
  readonly out: Register;
}

const codes: Partial<Record<Op["kind"], number>> = {
  call: 5,
  callOnScope: 6,
  bind: 7,
  scope: 8,
  pair: 9,
  split: 10,
};

function instruction(op: Op, args: readonly Operand[]): Instruction {
  const f = "f" in op ? op.f : asPair;
  const code = codes[op.kind] === 5 ? Math.min(args.length, 5) : codes[op.kind]!;
  return { code, f, name: "name" in op ? op.name : "", a: args[0] ?? 0, b: args[1] ?? 0, args, out: op.out };
}

/** Fills in the registers, given those of the argument and of the inputs. */
export function execute(instructions: readonly Instruction[], r: unknown[], state: readonly unknown[]): void {
  for (let index = 0; index < instructions.length; index++) {
    const at = instructions[index]!;
    const { f, out } = at;
    const a = operandValue(at.a, r, state);
    const b = operandValue(at.b, r, state);
    // Literal cases make a jump table.
    switch (at.code) {
      case 0:
        r[out] = f();
        break;
      case 1:
        r[out] = f(a);
        break;
      case 2:
        r[out] = f(a, b);
        break;
      case 3:
        r[out] = f(a, b, operandValue(at.args[2]!, r, state));
        break;
      case 4:
        r[out] = f(a, b, operandValue(at.args[2]!, r, state), operandValue(at.args[3]!, r, state));
        break;
      case 5:
        r[out] = f(...gather(at.args, r, state));
        break;
      case 6:
        r[out] = callOnScope(f, a as object);
        break;
      case 7:
        (a as Record<string, unknown>)[at.name] = b;
        break;
      case 8:
        r[out] = {};
        break;
      case 9:
        r[out] = [a, b];
        break;
      default:
        r[out] = asPair(a)[0];
        r[out + 1] = (a as unknown[])[1];
    }
  }
}

/** Arrays that hold only numbers would change their layout, and box each number again when it is read. */
export function blank(length: number): unknown[] {
  // oxlint-disable-next-line unicorn/no-new-array -- the fastest way to an array of known length
  const array = new Array<unknown>(length);
  if (length > 0) array[0] = undefined;
  return array;
}

export function gather(
  operands: readonly Operand[],
  registers: readonly unknown[],
  state: readonly unknown[],
): unknown[] {
  const values = blank(operands.length);
  for (let index = 0; index < operands.length; index++)
    values[index] = operandValue(operands[index]!, registers, state);
  return values;
}

/** `before` has the register, if any, in which the plan expects each piece of state. */
export function prepare(plan: Plan, before: readonly (Register | undefined)[]) {
  const states = new Map(before.map((register, index) => [register, ~index]));
  const operand = (register: Register): Operand => states.get(register) ?? register;
  return { operand, instructions: plan.ops.map((op) => instruction(op, op.args.map(operand))) };
}
