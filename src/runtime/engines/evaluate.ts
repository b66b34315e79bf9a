// Runs a plan over an array of registers, without generating code.
import type { Child } from "../../dsl/node.js";
import { ask, asPair, type Callback } from "../../dsl/wiring.js";
import { ARGUMENT, type ChildPlan, link, type Op, type Plan } from "../plan.js";

/** Runs one operation. */
type Instruction = (registers: unknown[]) => void;

function calling(f: Callback, args: readonly number[], out: number): Instruction {
  const [a = 0, b = 0, c = 0] = args;
  if (args.length === 1) return (r) => void (r[out] = f(r[a]));
  if (args.length === 2) return (r) => void (r[out] = f(r[a], r[b]));
  if (args.length === 3) return (r) => void (r[out] = f(r[a], r[b], r[c]));
  return (r) => void (r[out] = f(...args.map((arg) => r[arg])));
}

function instruction(op: Op): Instruction {
  const { args, out } = op;
  const [a = 0, b = 0] = args;
  switch (op.kind) {
    case "call":
      return calling(op.f, args, out);
    case "nest":
      return calling(link(op, evaluateChild), args, out);
    case "ask":
      return (r) => void (r[out] = ask(op.f, r[a] as object));
    case "pair":
      return (r) => void (r[out] = [r[a], r[b]]);
    case "split":
      return (r) => void ([r[out], r[out + 1]] = asPair(r[a]));
    case "scope":
      return (r) => void (r[out] = {});
    case "bind":
      return (r) => void ((r[a] as Record<string, unknown>)[op.name] = r[b]);
  }
}

export const blankRegisters = (plan: Plan): unknown[] => Array.from({ length: plan.registers + 1 });

/** Fills in all registers, given those of the argument and the reads. */
export function evaluator(plan: Plan): (registers: unknown[]) => void {
  const instructions = plan.ops.map(instruction);
  return (registers) => {
    for (const run of instructions) run(registers);
  };
}

export function evaluateChild(child: ChildPlan): Child {
  const { initial, before, after, loads, stores, result } = child;
  const evaluate = evaluator(child);
  const blank = blankRegisters(child);
  return (x, instance = initial, shared) => {
    const registers = blank.slice();
    const slots = shared as unknown[];
    registers[ARGUMENT] = x;
    for (let index = 0; index < before.length; index++) registers[before[index]!] = instance[index];
    for (const move of loads) registers[move[1]] = slots[move[0]];
    evaluate(registers);
    for (const move of stores) slots[move[0]] = registers[move[1]];
    return [registers[result], after.map((register) => registers[register])];
  };
}
