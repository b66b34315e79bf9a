// Runs a plan without generating code: one loop, over instructions that all have one shape.
import type { Child } from "../../dsl/structure.js";
import { asPair, type Callback, callOnScope, foldOnScope } from "../../dsl/wiring.js";
import type { ChildPlan } from "../lowering/child-plan.js";
import { ARGUMENT, type Op, type Plan, type Register } from "../lowering/plan.js";

/** A register, or `~index` for a piece of state, which is read from the state's array without being copied. */
export type Operand = number;

export const operandValue = (operand: Operand, registers: readonly unknown[], state: readonly unknown[]) =>
  operand < 0 ? state[~operand] : registers[operand];

/** Opcodes 0 to 4 are calls with that many arguments, which need no array of them. `call` takes any more. */
const OPCODES = { call: 5, callOnScope: 6, foldOnScope: 7, bind: 8, scope: 9, pair: 10, split: 11 } as const;
type Opcodes = typeof OPCODES;

interface Instruction {
  readonly opcode: number;
  readonly f: Callback | undefined;
  readonly name: string;
  /** The first two of `args`. */
  readonly a: Operand;
  readonly b: Operand;
  readonly args: readonly Operand[];
  readonly out: Register;
}

function instructionOf(op: Op, args: readonly Operand[]): Instruction {
  const opcode = op.kind === "call" ? Math.min(args.length, OPCODES.call) : OPCODES[op.kind as keyof Opcodes];
  const [a = ARGUMENT, b = ARGUMENT] = args;
  return {
    opcode,
    f: "f" in op ? op.f : undefined,
    name: "name" in op ? op.name : "",
    a,
    b,
    args,
    out: op.out,
  };
}

/** Fills in the registers `r`, given those of the argument and of the inputs. */
export function execute(instructions: readonly Instruction[], r: unknown[], state: readonly unknown[]): void {
  for (let index = 0; index < instructions.length; index++) {
    const at = instructions[index]!;
    const { out } = at;
    const f = at.f!;
    const a = operandValue(at.a, r, state);
    const b = operandValue(at.b, r, state);
    // V8 makes a jump table only if the cases are literals.
    switch (at.opcode) {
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
      case 5 satisfies Opcodes["call"]:
        r[out] = f(...gather(at.args, r, state));
        break;
      case 6 satisfies Opcodes["callOnScope"]:
        r[out] = callOnScope(f, a as object);
        break;
      case 7 satisfies Opcodes["foldOnScope"]:
        r[out] = foldOnScope(f, a, b as object);
        break;
      case 8 satisfies Opcodes["bind"]:
        (a as Record<string, unknown>)[at.name] = b;
        break;
      case 9 satisfies Opcodes["scope"]:
        r[out] = {};
        break;
      case 10 satisfies Opcodes["pair"]:
        r[out] = [a, b];
        break;
      case 11 satisfies Opcodes["split"]:
        r[out] = asPair(a)[0];
        r[out + 1] = (a as unknown[])[1];
    }
  }
}

/** An array for values of any type. One that V8 took for numbers only would box each again when it is read. */
export function newArray(length: number): unknown[] {
  // oxlint-disable-next-line unicorn/no-new-array -- the fastest way to an array of known length
  const array = new Array<unknown>(length);
  if (length > 0) array[0] = undefined;
  return array;
}

export function gather(operands: readonly Operand[], r: readonly unknown[], state: readonly unknown[]) {
  const values = newArray(operands.length);
  for (let index = 0; index < operands.length; index++)
    values[index] = operandValue(operands[index]!, r, state);
  return values;
}

/** `before` has the register, if any, in which the plan expects each piece of state. */
export function prepare(plan: Plan, before: readonly (Register | undefined)[]) {
  const states = new Map(before.map((register, index) => [register, ~index]));
  const operand = (register: Register): Operand => states.get(register) ?? register;
  return { operand, instructions: plan.ops.map((op) => instructionOf(op, op.args.map(operand))) };
}

export function evaluateChild(child: ChildPlan): Child {
  const { initial, loads, clock, registers: size } = child;
  const { operand, instructions } = prepare(child, child.before);
  const stores = child.stores.map(([slot, register]) => [slot, operand(register)] as const);
  const [result, after] = [operand(child.result), child.after.map(operand)];
  return (x, state = initial, shared, dt) => {
    const registers = newArray(size + 1);
    registers[clock] = dt;
    registers[ARGUMENT] = x;
    for (const move of loads) registers[move[1]] = (shared as unknown[])[move[0]];
    execute(instructions, registers, state);
    for (const move of stores) (shared as unknown[])[move[0]] = operandValue(move[1], registers, state);
    return [operandValue(result, registers, state), gather(after, registers, state)];
  };
}
