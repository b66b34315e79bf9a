import { run } from "molholes";
import { inspect } from "node:util";
import { around, engines } from "../helpers/run.js";
import { programs } from "./programs.js";

const MARK = " Parameters: ";

/** Events and `Maybe` become their payload, or `undefined`. */
function decode(value) {
  if (value === null || typeof value !== "object") return value ?? undefined;
  if (Array.isArray(value)) return value.map(decode);
  if ("event" in value || "just" in value) return decode(value.event ?? value.just);
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, decode(inner)]));
}

function agree(got, wanted) {
  if (typeof got === "number" && typeof wanted === "number") return Math.abs(got - wanted) <= 1e-9;
  if (typeof got !== "object" || typeof wanted !== "object" || got === null) return got === wanted;
  const keys = Object.keys(wanted);
  return keys.join() === Object.keys(got).join() && keys.every((key) => agree(got[key], wanted[key]));
}

/** A trace's program, with its inputs and outputs as records. */
function loadTrace(text) {
  const { name, signalFunction, ticks } = JSON.parse(text.replace(/^\uFEFF/, ""));
  if (!programs.has(name)) throw new Error(`unknown name ${inspect(name)}`);
  if (!signalFunction?.includes(MARK)) throw new Error("signalFunction does not end with its parameters");
  if (!(ticks?.length > 0)) throw new Error("the trace has no ticks");
  const term = programs.get(name)(JSON.parse(signalFunction.split(MARK).at(-1)));
  return {
    program: around(term, { timed: true }),
    inputs: ticks.map(({ dt, input }) => ({ dt, x: decode(input) })),
    outputs: ticks.map(({ output }) => ({ y: decode(output) })),
  };
}

/** Throws at the first tick on which an engine departs from the trace. */
export function checkTrace(text) {
  const { program, inputs, outputs } = loadTrace(text);
  for (const engine of engines)
    [...run(program, inputs, { engine })].forEach(({ y }, tick) => {
      if (!agree(y, outputs[tick].y))
        throw new Error(`${engine}, tick ${tick}: got ${inspect(y)}, Yampa has ${inspect(outputs[tick].y)}`);
    });
}
