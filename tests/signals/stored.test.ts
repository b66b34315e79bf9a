import { clock, eventInput, fromYampa, input, output, resources, run, start, toYampa } from "molholes";
import { parseSnapshot, replay } from "molholes/host";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { engines } from "../helpers/run.js";
import * as older from "../helpers/stored-program.js";
import { inputs, SAVED_AFTER, structures } from "../helpers/stored-structures.js";

const stored = (name) => readFileSync(`tests/fixtures/stored/structures-${name}`, "utf8");

describe.each(engines)("version 1, as stored by another process, on %s", (engine) => {
  test("the snapshot resumes with a mode paused, a term undone and keys waiting", () => {
    const snapshot = parseSnapshot(stored("snapshot-v1.json"));
    expect(snapshot.state).toMatchObject({
      "automaton/automaton": { mode: "pause", paused: { work: {} } },
      "recover/recover": { failed: true },
      "perKey/perKey": { keys: { length: 7 } },
    });
    expect([...run(structures, inputs.slice(SAVED_AFTER), { engine, snapshot })]).toStrictEqual(
      [...run(structures, inputs)].slice(SAVED_AFTER),
    );
  });

  test("the recording replays", async () => {
    expect(await replay(structures, stored("recording-v1.jsonl"), { engine })).toEqual({
      ticks: inputs.length - SAVED_AFTER,
    });
  });
});

const io = resources({ dt: clock(), x: input(), all: output() });

test("a snapshot of a program translated through Yampa, as release 0.1 stored it, still resumes", () => {
  const p = fromYampa({ ...io, ...resources({ ping: eventInput() }) }, toYampa(older.everything));
  const snapshot = parseSnapshot(readFileSync("tests/fixtures/stored/translated-snapshot-v1.json", "utf8"));
  expect([...run(p, older.inputs.slice(older.SAVED_AFTER), { snapshot })]).toStrictEqual(
    [...run(older.everything, older.inputs)].slice(older.SAVED_AFTER),
  );
});

test("translated to Yampa and back, a program keeps its deadlines and can be saved", () => {
  const p = fromYampa(io, toYampa(structures));
  const [original, translated] = [structures, p].map((each) => start(each));
  for (const { step } of [original, translated]) inputs.slice(0, 3).forEach(step);
  expect(translated.dueIn()).toBeCloseTo(original.dueIn(), 12);
  expect(original.dueIn()).toBeLessThan(1);
  expect(start(p, { snapshot: translated.snapshot() }).step(inputs[3])).toEqual(original.step(inputs[3]));
});
