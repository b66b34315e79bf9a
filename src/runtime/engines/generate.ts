// Turns the operations of a plan into JavaScript. Register 7 is the variable `r7`. Functions and other
// values are passed in, never printed, and the only user text in the source is names, as JSON strings.
import type { Child } from "../../dsl/node.js";
import { notAPair } from "../../dsl/wiring.js";
import { ARGUMENT, type ChildPlan, link, type Op, type Register } from "../plan.js";

/** A statement, with the registers and constants that it mentions. */
export interface Line {
  /** A function is given the names of the variables that hold the constants. */
  readonly code: string | ((...constants: string[]) => string);
  readonly uses?: readonly Register[];
  readonly defines?: readonly Register[];
  readonly constants?: readonly unknown[];
  /** How much of the optimiser's budget for inlining it takes. */
  readonly weight?: number;
}

/** V8 stops inlining callbacks into a function after about this many, and then runs ten times slower. */
const PIECE_WEIGHT = 100;
const CALL_WEIGHT = 3;

export const quote = (name: string) => JSON.stringify(name);
export const registerList = (registers: readonly Register[]) =>
  registers.map((register) => `r${register}`).join();

let evaluated = 0;

/** Evaluates a function body in which `k` is `constants`. */
export function evaluateSource(source: string, constants: readonly unknown[]): unknown {
  // The number defeats V8's cache of sources, through which programs of one shape would share call sites.
  // oxlint-disable-next-line typescript/no-implied-eval -- generating code is what this engine is for
  const factory = new Function("k", `"use strict";${source}\n//${evaluated++}`);
  return (factory as (k: readonly unknown[]) => unknown)(constants);
}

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
    code: (name) => `let ${result}=${name}(${registerList(uses)});${after}`,
    uses,
    defines,
    constants: [f],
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
      return { code: `let ${result}=[${a},${b}];`, uses, defines };
    case "split":
      return {
        code: (refuse) =>
          `if(!Array.isArray(${a}))${refuse}(${a});let ${result}=${a}[0],r${out + 1}=${a}[1];`,
        uses,
        defines: [out, out + 1],
        constants: [notAPair],
      };
    case "scope":
      return { code: (Names) => `let ${result}=new ${Names};`, defines, constants: [scopeMaker(op.size)] };
    case "bind":
      return { code: `${a}[${quote(op.name)}]=${b};`, uses };
  }
}

/** Collects generated functions and their constants into one source. */
export class Unit {
  private readonly constants: unknown[] = [];
  private source = "";
  private functions = 0;

  /** Declares a function, and gives its name. Its constants are in a block of their own, to keep scopes small. */
  define(parameters: string, lines: readonly Line[]): string {
    const name = `f${this.functions++}`;
    let [bindings, body] = ["", ""];
    for (const { code, constants = [] } of lines) {
      const names = constants.map((constant) => {
        const index = this.constants.push(constant) - 1;
        bindings += `const k${index}=k[${index}];`;
        return `k${index}`;
      });
      body += typeof code === "string" ? code : code(...names);
    }
    this.source += `const ${name}=(()=>{${bindings}return(${parameters})=>{${body}}})();\n`;
    return name;
  }

  evaluate(result: string): unknown {
    return evaluateSource(`${this.source}${result}`, this.constants);
  }
}

/** Cuts lines into pieces that the optimiser takes whole. */
export function cut(lines: readonly Line[]): Line[][] {
  const pieces: Line[][] = [[]];
  let weight = 0;
  for (const line of lines) {
    if (weight >= PIECE_WEIGHT) {
      pieces.push([]);
      weight = 0;
    }
    weight += line.weight ?? 1;
    pieces.at(-1)!.push(line);
  }
  return pieces;
}

/**
 * Defines a function for each piece, and gives an expression that calls them in turn. A register that
 * a later piece needs is parked where `park` says.
 */
export function chainPieces(
  unit: Unit,
  pieces: readonly Line[][],
  parameters: string,
  park: () => string,
): string {
  const needs = pieces.map((piece) => {
    const own = new Set(piece.flatMap(({ defines = [] }) => defines));
    return new Set(piece.flatMap(({ uses = [] }) => uses.filter((register) => !own.has(register))));
  });
  const needed = new Set(needs.flatMap((registers) => [...registers]));
  const parked = new Map<Register, string>();
  const calls = pieces.map((piece, index) => {
    const lines: Line[] = [...needs[index]!].map((register) => ({
      code: `let r${register}=${parked.get(register)};`,
    }));
    for (const line of piece) {
      lines.push(line);
      for (const register of line.defines ?? []) {
        if (!needed.has(register)) continue;
        parked.set(register, park());
        lines.push({ code: `${parked.get(register)}=r${register};` });
      }
    }
    return `${unit.define(parameters, lines)}(${parameters})`;
  });
  return `(${calls.join()})`;
}

export const load = (register: Register, from: string): Line => ({
  code: `let r${register}=${from};`,
  defines: [register],
});
export const store = (to: string, register: Register): Line => ({
  code: `${to}=r${register};`,
  uses: [register],
});

function generateChild({ initial, before, after, loads, stores, ops, result }: ChildPlan): Child {
  const start: Line = { code: (first) => `if(s===undefined)s=${first};`, constants: [initial] };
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
      : [{ code: `const t=[];return${chainPieces(unit, pieces, "x,s,shared,t", () => `t[${parked++}]`)};` }];
  return unit.evaluate(`return ${unit.define("x,s,shared", [start, ...body])}`) as Child;
}
