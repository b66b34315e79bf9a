// Turns the operations of a plan into lines of JavaScript.
import { throwNotAPair } from "../../dsl/wiring.js";
import type { Op, Register } from "../lowering/plan.js";
import { chainPieces, cut } from "./pieces.js";
import { type Constant, evaluateSource, type Statement, load, quote, Unit } from "./source.js";

/** The shares of the optimiser's budget. A callback that is given a pair most likely destructures it, which takes a great deal. */
const weights: Partial<Record<Op["kind"], number>> = { call: 3, callOnScope: 3, pair: 15, block: 50 };

/** The most properties that V8 keeps inside an object. */
const MAX_ROOM = 252;
const scopeMakers: unknown[] = [];

/**
 * A constructor of empty plain objects with room for `size` names: V8 sizes them by counting the
 * assignments. All uses of a component share it, so that its callbacks see records of one shape.
 */
function scopeMaker(size: number): unknown {
  const room = Math.min(size, MAX_ROOM);
  const assignments = "this.room=0;".repeat(room);
  const source = `function Names(never){if(never){${assignments}}}Names.prototype=Object.prototype;return Names`;
  return (scopeMakers[room] ??= evaluateSource(source, []));
}

/** The variables of its registers start with `r`, which is longer inside a structure. */
export function print(op: Op, r: string, constant: Constant): string {
  const args = op.args.map((register) => r + register);
  const [a, b] = args;
  const result = r + op.out;
  const call = (f: unknown) => `var ${result}=${constant(f)}(${args.join()});`;
  switch (op.kind) {
    case "call":
      return call(op.f);
    case "callOnScope":
      // Testing the type first lets the optimiser drop the comparison, and with it the record.
      return `${call(op.f)}if(typeof ${result}==="object"&&${result}===${a})${result}={...${a}};`;
    case "pair":
      return `var ${result}=[${a},${b}];`;
    case "split":
      return `if(!Array.isArray(${a}))${constant(throwNotAPair)}(${a});var ${result}=${a}[0],${r + (op.out + 1)}=${a}[1];`;
    case "scope":
      return `var ${result}=new ${constant(scopeMaker(op.size))};`;
    case "bind":
      return `${a}[${quote(op.name)}]=${b};`;
    case "record":
      return `var ${result}={${op.names.map((name, index) => `${quote(name)}:${args[index]}`).join()}};`;
    case "block":
      return op.print(op, r, constant);
  }
}

export function statementOf(op: Op): Statement {
  const { kind, args: uses, out } = op;
  const length = kind === "block" ? uses.length - 1 : kind === "split" ? 2 : kind === "bind" ? 0 : 1;
  return {
    code: (constant) => print(op, "r", constant),
    uses,
    defines: Array.from({ length }, (_, index) => out + index),
    weight: weights[kind] ?? (kind === "record" ? 0 : 1),
    allocates: kind === "pair" || kind === "scope" || kind === "record",
  };
}

/** A function of these lines, of which the last returns. */
export function generate(
  parameters: string,
  lines: readonly Statement[],
  preamble: Statement[] = [],
): unknown {
  const unit = new Unit();
  const pieces = cut(lines);
  let parked = 0;
  const body =
    pieces.length === 1
      ? lines
      : [
          {
            code: `const t=[];${chainPieces(unit, pieces, `${parameters},t`, () => `t[${parked++}]`)}return o;`,
          },
        ];
  return unit.evaluate(`return ${unit.define(parameters, [...preamble, ...body])}`);
}

/** Loads the registers that are needed from the array `s`. */
export const loadState = (registers: readonly (Register | undefined)[]) =>
  registers.flatMap((register, index) => (register === undefined ? [] : [load(register, `s[${index}]`)]));
