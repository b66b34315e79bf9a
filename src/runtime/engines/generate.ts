// Turns the operations of a plan into lines of JavaScript.
import type { Child } from "../../dsl/node.js";
import { notAPair } from "../../dsl/wiring.js";
import { ARGUMENT, type ChildPlan, link, type Op } from "../lowering/plan.js";
import { chainPieces, cut } from "./pieces.js";
import { evaluateSource, type Line, load, quote, registerList, store, Unit } from "./source.js";

const CALL_WEIGHT = 3;

/** A callback that is given a pair most likely destructures it, which takes a great deal of bytecode. */
const PAIR_WEIGHT = 15;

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

export function lineOf(op: Op): Line {
  const { args: uses, out } = op;
  const [a, b] = uses.map((register) => `r${register}`);
  const [result, defines] = [`r${out}`, [out]];
  const calling = (f: unknown, after = ""): Line => ({
    code: (name) => `var ${result}=${name}(${registerList(uses)});${after}`,
    uses,
    defines,
    constant: f,
    weight: CALL_WEIGHT,
  });
  switch (op.kind) {
    case "call":
      return calling(op.f);
    case "nest":
      return calling(link(op, generateChild));
    case "ask":
      // Testing the type first lets the optimiser drop the comparison, and with it the record.
      return calling(op.f, `if(typeof ${result}==="object"&&${result}===${a})${result}={...${a}};`);
    case "pair":
      return { code: `var ${result}=[${a},${b}];`, uses, defines, allocates: true, weight: PAIR_WEIGHT };
    case "split":
      return {
        code: (refuse) =>
          `if(!Array.isArray(${a}))${refuse}(${a});var ${result}=${a}[0],r${out + 1}=${a}[1];`,
        uses,
        defines: [out, out + 1],
        constant: notAPair,
      };
    case "scope":
      return {
        code: (Names) => `var ${result}=new ${Names};`,
        defines,
        constant: scopeMaker(op.size),
        allocates: true,
      };
    case "bind":
      return { code: `${a}[${quote(op.name)}]=${b};`, uses };
  }
}

function generateChild({ initial, before, after, loads, stores, ops, result }: ChildPlan): Child {
  const start: Line = { code: (first) => `if(s===undefined)s=${first};`, constant: initial };
  const lines = [
    load(ARGUMENT, "x"),
    ...before.map((register, index) => load(register, `s[${index}]`)),
    ...loads.map(([slot, register]) => load(register, `shared[${slot}]`)),
    ...ops.map(lineOf),
    ...stores.map(([slot, register]) => store(`shared[${slot}]`, register)),
    { code: `return[r${result},[${registerList(after)}]];`, uses: [result, ...after] },
  ];
  const unit = new Unit();
  const pieces = cut(lines);
  let parked = 0;
  const body =
    pieces.length === 1
      ? lines
      : [
          {
            code: `const t=[];${chainPieces(unit, pieces, "x,s,shared,t", () => `t[${parked++}]`)}return o;`,
          },
        ];
  return unit.evaluate(`return ${unit.define("x,s,shared", [start, ...body])}`) as Child;
}
