// The building blocks of generated JavaScript, in which register 7 is the variable `r7`. Functions and other
// values are passed in and never printed. The only user text in the source is names, as JSON strings.
import type { Register } from "../lowering/plan.js";

/** Gives the name of a variable that holds the value. */
export type Constant = (value: unknown) => string;

/** A statement, with the registers that it mentions. */
export interface Statement {
  readonly code: string | ((constant: Constant) => string);
  readonly uses?: readonly Register[];
  readonly defines?: readonly Register[];
  /** How much of the optimiser's budget for inlining it takes. The default is 1. */
  readonly weight?: number | undefined;
  /** It defines an object for the next statement, which V8 need not allocate if both are in one function. */
  readonly allocates?: boolean;
}

/** An expression, with the registers that it reads. */
export interface Expression {
  readonly code: string;
  readonly uses: readonly Register[];
}

export const quote = (name: string) => JSON.stringify(name);

export const load = (register: Register, from: string): Statement => ({
  code: `var r${register}=${from};`,
  defines: [register],
});

export const store = (to: string, register: Register): Statement => ({
  code: `${to}=r${register};`,
  uses: [register],
});

let evaluations = 0;

/** Evaluates a function body in which `k` is `constants`. */
export function evaluateSource(source: string, constants: readonly unknown[]): unknown {
  // The number defeats V8's cache of sources, through which programs of one shape would share call sites.
  // oxlint-disable-next-line typescript/no-implied-eval -- generating code is what this engine is for
  const factory = new Function("k", `"use strict";${source}\n//${evaluations++}`);
  return (factory as (k: readonly unknown[]) => unknown)(constants);
}

/** Collects generated functions and their constants, to be evaluated together. */
export class CompilationUnit {
  private readonly constants: unknown[] = [];
  private source = "";
  private functions = 0;

  /** Declares a function, and gives its name. */
  define(parameters: string, statements: readonly Statement[]): string {
    const { constants } = this;
    const [name, first] = [`f${this.functions++}`, constants.length];
    const constant: Constant = (value) => `k${constants.push(value) - 1}`;
    const body = statements.map(({ code }) => (typeof code === "string" ? code : code(constant))).join("");
    // The optimiser treats a closure's parameters as constants if nothing assigns them. The parentheses
    // make V8 compile both functions at once, where it would otherwise parse them twice.
    const bindings = constants.slice(first).map((_, index) => `k${first + index}`);
    const closure = `(function(${bindings.join()}){return(function(${parameters}){${body}})})`;
    this.add(`const ${name}=${closure}(...k.slice(${first},${constants.length}));`);
    return name;
  }

  add(source: string): void {
    this.source += source;
  }

  /** Gives the value of an expression, which may use all that has been declared. */
  evaluate(expression: string): unknown {
    return evaluateSource(`${this.source}return ${expression}`, this.constants);
  }
}
