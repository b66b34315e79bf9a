// Runs the user's code. The page ends this worker if it stops answering.
import { expose } from "comlink";
import * as core from "molholes";
import * as signals from "molholes/signals";
import * as wormholes from "molholes/wormholes";
import * as yampa from "molholes/yampa";

const modules = new Map<string, unknown>([
  ["molholes", core],
  ["molholes/signals", signals],
  ["molholes/wormholes", wormholes],
  ["molholes/yampa", yampa],
]);

function require(name: string): unknown {
  if (!modules.has(name))
    throw new Error(`the playground has no module '${name}': it has ${[...modules.keys()].join(", ")}`);
  return modules.get(name);
}

const MAX_ITEMS = 40;

/** Any value as text, cut short where it is long or deep. */
function print(value: unknown, depth = 0): string {
  if (typeof value === "number") return String(Number(value.toPrecision(5)));
  if (typeof value === "string") return JSON.stringify(value.slice(0, 200));
  if (typeof value === "function") return "function";
  if (typeof value !== "object" || value === null || value instanceof Date) return String(value);
  if (depth > 4) return "…";
  const isList = Array.isArray(value) || value instanceof Set;
  const entries = [...(isList || value instanceof Map ? value.entries() : Object.entries(value))];
  const items = entries
    .slice(0, MAX_ITEMS)
    .map(([key, item]) => (isList ? "" : `${String(key)}: `) + print(item, depth + 1));
  const text = [...items, ...(entries.length > MAX_ITEMS ? ["…"] : [])].join(", ");
  return isList ? `[${text}]` : `{${text}}`;
}

type Values = Record<string, unknown>;

/** An output as the page shows it. It can plot numbers, booleans and strings. */
const shown = (value: unknown) => ({
  text: print(value),
  level:
    typeof value === "number" || typeof value === "boolean" || typeof value === "string" ? value : undefined,
});

const printState = (state: Values) =>
  Object.entries(state)
    .slice(0, MAX_ITEMS)
    .map(([key, value]) => `  ${key}: ${print(value)}\n`)
    .join("");

let translation: core.NormalSF<Values, Values, Readonly<Values>>;

/** The state after each tick. The translation is a pure reducer, so going back is only a look-up. */
const states = new Map<number, Readonly<Values>>();

const runner = {
  ready: () => true,

  load(script: string, name: string) {
    const exports: Record<string, core.Program<Values, Values>> = {};
    // oxlint-disable-next-line typescript/no-implied-eval -- running the user's code is this worker's job
    (new Function("require", "exports", script) as (...args: unknown[]) => void)(require, exports);
    const program = exports[name]!;
    const normal = core.normalize(program);
    translation = core.toYampa(program);
    return {
      diagram: core.toMermaid(program),
      normalDiagram: core.toMermaid(normal),
      normal: core.show(normal),
      yampa: yampa.show(translation),
      initial: printState(translation.v),
      outputs: core
        .normalForm(program)
        .writes.filter(({ kind }) => kind === "output")
        .map((output) => output.name),
    };
  },

  /** Runs `tick` from the state after the tick before it, and forgets the states before `oldest`. */
  step(tick: number, inputs: Values, oldest: number) {
    const [outputs, state] = translation.f([inputs, tick === 0 ? translation.v : states.get(tick - 1)!]);
    states.set(tick, state);
    states.delete(oldest - 1);
    return {
      outputs: Object.fromEntries(Object.entries(outputs).map(([key, value]) => [key, shown(value)])),
      state: printState(state),
    };
  },
};

export type Runner = typeof runner;
expose(runner);
