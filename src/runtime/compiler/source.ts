// Generated JavaScript. Register 7 is the variable `r7`. Functions and other values are passed in, never
// printed, and the only user text in the source is names, as JSON strings.
import type { Register } from "../lowering/plan.js";

/** Gives the name of a variable that holds the value. */
export type Constant = (value: unknown) => string;

/** A statement, with the registers that it mentions. */
export interface Statement {
  readonly code: string | ((constant: Constant) => string);
  readonly uses?: readonly Register[];
  readonly defines?: readonly Register[];
  /** How much of the optimiser's budget for inlining it takes. */
  readonly weight?: number;
  /** It defines an object, which the optimiser can do without if it stays within one piece. */
  readonly allocates?: boolean;
}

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

/** Collects generated functions and their constants into one source. */
export class Unit {
  private readonly constants: unknown[] = [];
  private source = "";
  private functions = 0;

  /** Declares a function, and gives its name. Parameters that nothing assigns are constants to the optimiser. */
  define(parameters: string, lines: readonly Statement[]): string {
    const { constants } = this;
    const [name, from] = [`f${this.functions++}`, constants.length];
    const bindings: string[] = [];
    const constant: Constant = (value) => {
      constants.push(value);
      return `k${bindings.push(`k${bindings.length}`) - 1}`;
    };
    const body = lines.map(({ code }) => (typeof code === "string" ? code : code(constant)));
    // The parentheses have V8 compile both functions at once, where it would otherwise parse them again.
    const closure = `(function(${bindings.join()}){return(function(${parameters}){${body.join("")}})})`;
    this.add(`const ${name}=${closure}(...k.slice(${from},${constants.length}));`);
    return name;
  }

  add(source: string): void {
    this.source += source;
  }

  evaluate(result: string): unknown {
    return evaluateSource(`${this.source}${result}`, this.constants);
  }
}

export const load = (register: Register, from: string): Statement => ({
  code: `var r${register}=${from};`,
  defines: [register],
});
export const store = (to: string, register: Register): Statement => ({
  code: `${to}=r${register};`,
  uses: [register],
});
