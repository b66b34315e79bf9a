import { arr, eventInput, identity, input, output, proc, program, resources } from "molholes";
import { always, and, eventually, verify } from "molholes/logic";
import * as logic from "molholes/logic";
import { falsify } from "molholes/testing";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { around } from "../helpers/run.js";
import { anything, bits as inputs, counter } from "./programs.js";

describe("what is refused", () => {
  const io = resources({ key: eventInput(z.string().transform(Number)), y: output() });
  const keys = program(
    io,
    proc()
      .read(io.key)
      .write(io.y, ({ key }) => key),
  );
  const [{ x: reads }, { x: writes }] = [resources({ x: input() }), resources({ x: output() })];
  const echo = program(
    { reads, writes },
    proc()
      .read(reads)
      .write(writes, ({ x }) => x),
  );

  test.each([
    [
      "no temporal operator",
      () =>
        verify(
          counter(2),
          and((t) => t.y < 2),
          { inputs },
        ),
    ],
    [
      "an assumption that no run meets",
      () => verify(counter(2), anything, { inputs, assume: eventually((t) => t.y > 1) }),
    ],
    [
      "has no clock",
      () =>
        verify(
          counter(2),
          always(() => true, { seconds: 1 }),
          { inputs },
        ),
    ],
    [
      "no values for input 'key': list those that it can take, with undefined",
      () => verify(keys, anything, { inputs: {} }),
    ],
    ["no values for input 'x'", () => verify(counter(2), anything, { inputs: { x: [] } })],
    ["for input 'x', expects a list", () => verify(counter(2), anything, { inputs: { x: "01" } })],
    ["'z', which is not an input", () => verify(counter(2), anything, { inputs: { x: [0], z: [0] } })],
    ["input 'key' is invalid", () => verify(keys, anything, { inputs: { key: [1] } })],
    [
      "clock 'dt' is -1",
      () => verify(around(identity(), { timed: true }), anything, { inputs: { x: [0], dt: [-1] } }),
    ],
    ["'x' is both an input and an output", () => verify(echo, anything, { inputs })],
    ["asume", () => verify(counter(2), anything, { inputs, asume: anything })],
    ["for maxStates", () => verify(counter(2), anything, { inputs, maxStates: 0 })],
    ["for timeLimit", () => verify(counter(2), anything, { inputs, timeLimit: -1 })],
    ["for onProgress", () => verify(counter(2), anything, { inputs, onProgress: true })],
    ["a record of options", () => verify(counter(2), anything)],
    [
      "program",
      () =>
        verify(
          arr((x) => x),
          anything,
          { inputs },
        ),
    ],
  ])("%s", (message, attempt) => {
    expect(attempt).toThrow(message);
  });

  test("a tick has each input as it was listed, before its schema", () => {
    expect(
      verify(
        keys,
        always((t) => t.y !== 1),
        { inputs: { key: [undefined, "1"] } },
      ).trace,
    ).toEqual([{ key: "1", y: 1 }]);
  });
});

const p = () => true;
const window = { ticks: 1 };

const fullArguments = {
  not: [p],
  next: [p],
  previously: [p],
  inside: [p],
  monitor: [p],
  always: [p, window],
  eventually: [p, window],
  once: [p, window],
  historically: [p, window],
  until: [p, p, window],
  since: [p, p, window],
  implies: [p, p],
  rule: ["name", p],
  number: [0, 1],
  integer: [0, 1],
  check: [anything, [], {}],
  assertVerdict: [{ verdict: "holds", report: "" }, "holds"],
  verify: [counter(2), anything, { inputs }],
  equivalent: [counter(2), counter(2), { inputs }],
  falsify: [counter(2), anything, { inputs, runs: 1 }],
};

test.each(Object.entries(fullArguments))("%s refuses an extra argument", (name, args) => {
  const call = { ...logic, falsify }[name];
  expect(() => call(...args)).not.toThrow();
  expect(() => call(...args, p)).toThrow(`${name}() takes at most ${args.length} argument`);
});
