import fc from "fast-check";
import {
  arr,
  delay,
  identity,
  input,
  internal,
  mergeResources,
  named,
  normalize,
  output,
  proc,
  program,
  resources,
  run,
  scan,
  SnapshotError,
  start,
} from "molholes";
import { parseSnapshot, replay, stringifySnapshot } from "molholes/host";
import * as S from "molholes/signals";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { thermostat } from "../../examples/thermostat.js";
import { fullMaker } from "../helpers/random-signals.js";
import { dice, ticks } from "../helpers/random-terms.js";
import { everything, inputs, SAVED_AFTER } from "../helpers/stored-program.js";
import { around, engines, range, thrown } from "../helpers/run.js";

function after(p, records, options) {
  const machine = start(p, options);
  records.forEach((record) => machine.step(record));
  return machine.snapshot();
}

test("any program resumes from any tick, on any engine, through text, and in normal form", () => {
  const engine = fc.constantFrom(...engines);
  fc.assert(
    fc.property(dice, ticks, fc.nat(4), engine, engine, (rolls, records, cut, from, to) => {
      const p = fullMaker(rolls).program();
      const wanted = [...run(p, records, { engine: "reference" })].slice(cut);
      const snapshot = parseSnapshot(
        stringifySnapshot(structuredClone(after(p, records.slice(0, cut), { engine: from }))),
      );
      for (const resumed of [p, normalize(p)])
        expect([...run(resumed, records.slice(cut), { engine: to, snapshot })]).toStrictEqual(wanted);
    }),
  );
});

describe.each(engines)("version 1, as stored by another process, on %s", (engine) => {
  const stored = (name) => readFileSync(`tests/fixtures/stored/${name}`, "utf8");

  test("the snapshot resumes mid-timer and mid-mode", () => {
    const snapshot = parseSnapshot(stored("snapshot-v1.json"));
    expect([...run(everything, inputs.slice(SAVED_AFTER), { engine, snapshot })]).toStrictEqual(
      [...run(everything, inputs)].slice(SAVED_AFTER),
    );
  });

  test("the recording replays", async () => {
    expect(await replay(everything, stored("recording-v1.jsonl"), { engine })).toEqual({
      ticks: inputs.length - SAVED_AFTER,
    });
  });
});

test("the merged form has snapshots too", () => {
  const [merged, records] = [mergeResources(everything), inputs.map((record) => ({ inputs: record }))];
  const snapshot = after(merged, records.slice(0, 9));
  expect([...run(merged, records.slice(9), { snapshot })]).toStrictEqual([...run(merged, records)].slice(9));
});

test.each(engines)("a snapshot shares nothing with a machine on %s", (engine) => {
  const p = around(scan([], (list, x) => [...list, x]));
  const machine = start(p, { engine });
  machine.step({ x: 1 });
  machine.snapshot().state.scan.push("edit");
  const snapshot = machine.snapshot();
  const resumed = start(p, { engine, snapshot });
  expect(machine.step({ x: 2 }).y).toEqual([1, 2]);
  expect(snapshot.state.scan.splice(0)).toEqual([1]);
  expect(resumed.step({ x: 3 }).y).toEqual([1, 3]);
});

test("a long queue is saved as a flat list", () => {
  const snapshot = after(
    around(S.delayEvents(1e9), { timed: true }),
    range(30_000).map((x) => ({ x, dt: 1 })),
  );
  expect(parseSnapshot(stringifySnapshot(snapshot)).state["delayEvents.queue"]).toEqual(
    range(30_000).map((x) => [x, x]),
  );
});

class Vector {
  x = 1;
}

test.each([[() => 1], [{ deep: [new Map([[1, new Vector()]])] }], [Symbol("s")], [new WeakMap()]])(
  "state that a clone would spoil is refused by name (%#)",
  (value) => {
    const error = thrown(() => after(around(named("last", delay(null))), [{ x: value }]));
    expect(error).toMatchObject({
      code: "snapshot-unsavable",
      message: expect.stringContaining("state 'last/delay' cannot be saved"),
    });
  },
);

describe("edits to a program", () => {
  const sum = scan(0, (total, x) => total + x);
  const build = (feeds, internals = {}) => {
    const io = resources({ x: input(), y: output(), ...internals });
    const open = Object.entries(feeds).reduce(
      (p, [name, term]) => p.feed(name, term, (e) => e.x),
      proc().read(io.x),
    );
    return program(
      io,
      open.write(io.y, (e) => [e.a, e.b]),
    );
  };
  const twice = scan(0, (total, x) => total + 2 * x);
  const snapshot = after(build({ a: sum, b: twice }, { n: internal(0) }), [{ x: 1 }]);

  test("named steps may move, and callbacks and initial values may change", () => {
    const edited = build({ extra: identity(), b: sum, a: scan(99, (total) => -total) }, { n: internal(5) });
    expect(start(edited, { snapshot }).step({ x: 10 })).toEqual({ y: [-1, 12] });
  });

  test.each([
    [build({ a: sum, b: sum }), "it has state 'n', which the program lacks"],
    [
      build({ a: sum, c: sum }, { n: internal(0) }),
      "it has state 'b/scan', which the program lacks; it lacks state 'c/scan'",
    ],
    [
      build({ a: sum, b: sum }, { n: internal({ count: 0 }) }),
      "state 'n' was declared as number, and is now {count}",
    ],
  ])("a change to the state is refused with the difference (%#)", (edited, problem) => {
    const error = thrown(() => start(edited, { snapshot }));
    expect(error).toBeInstanceOf(SnapshotError);
    expect(error).toMatchObject({
      code: "snapshot-mismatch",
      message: `the snapshot does not fit the program: ${problem}`,
    });
  });

  const stay = arr(([x]) => [x, undefined]);
  test.each([
    [
      S.modes(S.goTo("a"), { a: stay }),
      S.modes(S.goTo("b"), { b: stay }),
      'it is in mode "a", which the program lacks',
    ],
    [
      S.modes(S.goTo("a"), { a: stay }),
      S.modes(S.goTo("a"), { a: delay(0) }),
      "in state 'modes', it lacks state 'a/delay'",
    ],
    [S.movingAverage(2), S.movingAverage(3), "a window of 3"],
  ])("so is one inside a structure (%#)", (before, edited, problem) => {
    expect(() => start(around(edited), { snapshot: after(around(before), [{ x: 1 }, { x: 2 }]) })).toThrow(
      problem,
    );
  });
});

describe("damage", () => {
  const snapshot = after(everything, inputs.slice(0, SAVED_AFTER));

  test("text that is cut off anywhere is refused", () => {
    const text = stringifySnapshot(snapshot);
    for (let length = 0; length < text.length; length += 37)
      expect(thrown(() => parseSnapshot(text.slice(0, length))).code).toBe("snapshot-malformed");
    expect(parseSnapshot(`\uFEFF${text}\r\n`)).toEqual(snapshot);
  });

  test("the message tells a cut from other damage, and from another encoding", () => {
    const text = stringifySnapshot(snapshot);
    for (let length = 1; length < text.length; length += 37)
      expect(() => parseSnapshot(`${text.slice(0, length)}\n`)).toThrow("its text is cut off after");
    const utf16 = Buffer.from(`\uFEFF${text}`, "utf16le");
    for (const bytes of [utf16, utf16.subarray(2), Buffer.from(utf16).swap16()])
      for (const encoding of ["utf8", "latin1"])
        expect(() => parseSnapshot(bytes.toString(encoding))).toThrow("its text is UTF-16");
    expect(() => parseSnapshot(" \n")).toThrow("its text is empty");
    expect(() => parseSnapshot(text + text)).toThrow("its text is damaged");
    expect(() => parseSnapshot("state.json")).toThrow("not its path");
  });

  test("each missing key is named", () => {
    for (const key of Object.keys(snapshot.state)) {
      const state = Object.fromEntries(Object.entries(snapshot.state).filter(([other]) => other !== key));
      expect(() => start(everything, { snapshot: { ...snapshot, state } })).toThrow(
        `it lacks state '${key}'`,
      );
    }
  });

  test.each([
    "integral/integral.sum",
    "edge/edge.last",
    "delayBy/delayBy.queue",
    "modes/modes",
    "keyed/keyed",
    "choose/choose",
    "reset/reset",
  ])("a wrong value for %s is named", (key) => {
    expect(() =>
      start(everything, { snapshot: { ...snapshot, state: { ...snapshot.state, [key]: "text" } } }),
    ).toThrow(`in state '${key}', it has "text"`);
  });

  test.each([
    [null, "snapshot-malformed"],
    [{}, "snapshot-malformed"],
    [{ ...snapshot, state: undefined }, "snapshot-malformed"],
    [{ ...snapshot, version: 2 }, "snapshot-version"],
  ])("a bad envelope (%#)", (bad, code) => {
    expect(thrown(() => start(everything, { snapshot: bad })).code).toBe(code);
  });
});

test.each(engines)("watch sees the state after each tick on %s", (engine) => {
  const seen = [];
  const { step } = start(thermostat, { engine, watch: (state) => seen.push(state) });
  for (const temperature of [0, 30]) step({ temperature, target: 20 });
  expect(seen).toEqual([{ heating: true }, { heating: false }]);
});
