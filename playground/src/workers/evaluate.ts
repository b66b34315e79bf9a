// Runs the user's code, for each worker that needs its program.
import * as core from "molholes";
import * as host from "molholes/host";
import * as logic from "molholes/logic";
import * as signals from "molholes/signals";
import * as wormholes from "molholes/wormholes";
import * as yampa from "molholes/yampa";

export type Values = Record<string, unknown>;
export type AnyProgram = core.Program<Values, Values>;

/** The user's code as a CommonJS script, and the name under which it exports its program. */
export interface Code {
  readonly script: string;
  readonly name: string;
}

const modules = new Map<string, unknown>([
  ["molholes", core],
  ["molholes/host", host],
  ["molholes/logic", logic],
  ["molholes/signals", signals],
  ["molholes/wormholes", wormholes],
  ["molholes/yampa", yampa],
]);

function require(name: string): unknown {
  if (name === "molholes/prove")
    throw new Error(
      "prove() needs Node, so it cannot run here: export the rule, and it is given to verify()",
    );
  if (!modules.has(name))
    throw new Error(`the playground has no module '${name}': it has ${[...modules.keys()].join(", ")}`);
  return modules.get(name);
}

export const silent = { log() {}, warn() {}, error() {} };

/** `voice` stands for `console`. A search or a timing runs millions of ticks, which must not all log. */
export function evaluate({ script, name }: Code, voice: typeof silent = silent) {
  const exports: Values = {};
  // oxlint-disable-next-line typescript/no-implied-eval -- running the user's code is this file's job
  const run = new Function("require", "exports", "console", `"use strict";{${script}\n}`) as (
    ...args: unknown[]
  ) => void;
  run(require, exports, voice);
  return { program: exports[name] as AnyProgram, exports };
}
