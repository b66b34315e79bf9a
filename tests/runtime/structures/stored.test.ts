import { run } from "molholes";
import { parseSnapshot, replay } from "molholes/host";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { engines } from "../../support/run.js";
import { inputs, SAVED_AFTER, structures } from "../../support/stored-structures.js";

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
