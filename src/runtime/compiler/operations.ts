// Prints the operations of a plan as JavaScript. interpreters/evaluate.ts runs the same operations.
import type { Ref } from "../../dsl/resources.js";
import { throwNotAPair } from "../../dsl/wiring.js";
import { type Op, type Plan, resultCount } from "../lowering/plan.js";
import { printNarrowedRecord } from "./names-used.js";
import { type Constant, evaluateSource, type Expression, quote, type Statement } from "./source.js";

/** Shares of the optimiser's budget. A pair is costly, since its callback probably destructures it. */
const WEIGHTS: Partial<Record<Op["kind"], number>> = {
  call: 3,
  callOnScope: 3,
  foldOnScope: 3,
  pair: 15,
  record: 0,
  block: 50,
};

/** The most properties that V8 keeps inside an object. */
const MAX_INLINE_PROPERTIES = 252;
const scopeConstructors: unknown[] = [];

/**
 * A constructor of empty plain objects with room for `size` names: V8 sizes them by counting the
 * assignments. All uses of a component share it, so that its callbacks see records of one shape.
 */
function scopeConstructor(size: number): unknown {
  const room = Math.min(size, MAX_INLINE_PROPERTIES);
  const assignments = "this.room=0;".repeat(room);
  const source = `function Names(never){if(never){${assignments}}}Names.prototype=Object.prototype;return Names`;
  return (scopeConstructors[room] ??= evaluateSource(source, []));
}

/** The variable of a register is `prefix` and its number. The children of structures have longer prefixes. */
export function printOp(op: Op, prefix: string, constant: Constant): string {
  const args = op.args.map((register) => prefix + register);
  const [a, b] = args;
  const result = prefix + op.out;
  const call = (f: unknown) => `var ${result}=${constant(f)}(${args.join()});`;
  switch (op.kind) {
    case "call":
      return call(op.f);
    case "callOnScope":
    case "foldOnScope":
      // Testing the type first lets the optimiser drop the comparison, and with it the record.
      return `${call(op.f)}if(typeof ${result}==="object"&&${result}===${args.at(-1)})${result}={...${result}};`;
    case "pair":
      return `var ${result}=[${a},${b}];`;
    case "split":
      return `if(!Array.isArray(${a}))${constant(throwNotAPair)}(${a});var ${result}=${a}[0],${prefix + (op.out + 1)}=${a}[1];`;
    case "scope":
      return `var ${result}=new ${constant(scopeConstructor(op.size))};`;
    case "bind":
      return `${a}[${quote(op.name)}]=${b};`;
    case "record":
      return printNarrowedRecord(result, op.names, args, constant);
    case "block":
      return op.print(op, prefix, constant);
  }
}

export const statementOf = (op: Op): Statement => ({
  code: (constant) => printOp(op, "r", constant),
  uses: op.args,
  defines: Array.from({ length: resultCount(op) }, (_, index) => op.out + index),
  weight: WEIGHTS[op.kind],
  allocates: op.kind === "pair" || op.kind === "record",
});

export const outputRecord = (outputs: readonly Ref[], { writes }: Plan): Expression => ({
  code: `{${outputs.map((ref) => `${quote(ref.name)}:r${writes.get(ref)}`).join()}}`,
  uses: outputs.map((ref) => writes.get(ref)!),
});
