// The ways in which a value can be stored and come back, and the ways in which two values are compared.
import { arr, delay, firstDifference, identity, named, start } from "molholes";
import { parseSnapshot, record, replay, stringifySnapshot } from "molholes/host";
import { equivalent } from "molholes/logic";
import { expect } from "vitest";
import { around } from "./run.js";

const holding = around(named("last", delay(null)));
const echo = around(identity());

export function snapshotOf(x) {
  const machine = start(holding);
  machine.step({ x });
  return machine.snapshot();
}

export function recordingOf(x) {
  const lines = [];
  record(echo, (line) => lines.push(line)).step({ x });
  return lines;
}

export const restored = (snapshot) => start(holding, { snapshot }).step({ x: null }).y;

/** Each way in which a value is stored and comes back. */
export const ways = {
  snapshot: (x) => restored(snapshotOf(x)),
  clone: (x) => restored(structuredClone(snapshotOf(x))),
  text: (x) => restored(parseSnapshot(stringifySnapshot(snapshotOf(x)))),
  async header(x) {
    const lines = [];
    record(holding, (line) => lines.push(line), { snapshot: snapshotOf(x) }).step({ x: 0 });
    const { difference } = await replay(holding, [
      lines[0],
      '{"tick":0,"inputs":{"x":0},"outputs":{"y":"other"}}',
    ]);
    return difference.actual;
  },
  async recording(x) {
    const seen = [];
    const spy = around(arr((value) => (seen.push(value), value)));
    expect(await replay(spy, recordingOf(x))).toEqual({ ticks: 1 });
    return seen[0];
  },
};
export const allBut = (...names) => Object.entries(ways).filter(([name]) => !names.includes(name));

export const areEqual = (...values) =>
  firstDifference(...values.map((value) => around(arr(() => value))), [{ x: 0 }]) === undefined;

/** The verdict of `equivalent` on two programs that each output what a function makes. */
export const verdictOn = (...makers) =>
  equivalent(...makers.map((make) => around(arr(() => make()))), { inputs: { x: [0] } }).verdict;
