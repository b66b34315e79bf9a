// The folder as a stored format: what opens, and what is refused.
import { cpSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ClassicLevel } from "classic-level";
import { expect, test } from "vitest";
import {
  eventually,
  folderHarness,
  freezeClock,
  HOUR,
  rejection,
  temporaryFolder,
} from "./helpers/harness.js";
import { counter, watchdogWith } from "./helpers/programs.js";
import { options, sends, STORED_AT, ticket } from "./helpers/stored-folder.js";

function contentsOf(path) {
  const files = readdirSync(path, { recursive: true }).filter((name) => statSync(join(path, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(path, name), "hex")]));
}

async function withLevel(path, action) {
  const level = new ClassicLevel(path);
  try {
    return await action(level);
  } finally {
    await level.close();
  }
}

async function usedFolder() {
  const harness = folderHarness();
  const { send, close } = await harness.open(counter, { total: null });
  for (const key of ["a", "b"]) await send(key, { add: 1 });
  await close();
  return harness;
}

test("a folder of version 1 opens with its instances, timers, ids and undelivered outputs", async () => {
  const time = freezeClock();
  time.set(STORED_AT + 1000 - time.start);
  const { path, open, record, heard, errors } = folderHarness();
  cpSync("tests/fixtures/stored/folder-v1", path, { recursive: true });
  const { send } = await open(ticket, { report: record }, options);

  const undelivered = (number, notes) => [
    { mode: "open", owner: "nobody", notes },
    { key: "undelivered", id: `9a5607a602705417ba-${number}`, at: STORED_AT },
  ];
  await eventually(() => heard, [undelivered(3, [1]), undelivered(4, [1, 2])]);
  expect(await send("json", { note: "repeat" }, { id: "receipt" })).toEqual({
    report: { mode: "open", owner: "first", notes: ["plain"] },
  });

  time.set(STORED_AT + HOUR - time.start);
  const late = () =>
    Object.fromEntries(heard.slice(2).map(([report, { key, at }]) => [key, { ...report, at }]));
  const expected = sends.map(([key, { owner = "nobody" }]) => {
    const notes = sends.filter(([other]) => other === key).map(([, { note }]) => note);
    return [key, { mode: "late", owner, notes, at: STORED_AT + 60_000 }];
  });
  await eventually(late, Object.fromEntries(expected));
  expect(errors).toEqual([]);
});

const editManifest = (edit) => (path) => {
  const file = join(path, "molholes.json");
  writeFileSync(file, edit(readFileSync(file, "utf8")));
};

test.each([
  [
    "another name",
    editManifest((text) => text.replace('"test"', '"orders"')),
    "store-mismatch",
    '"orders", not of "test"',
  ],
  [
    "a newer version",
    editManifest((text) => text.replace(":1,", ":2,")),
    "store-version",
    "upgrade molholes",
  ],
  [
    "a damaged manifest",
    editManifest((text) => text.slice(0, 20)),
    "store-mismatch",
    "molholes.json is damaged",
  ],
])("a folder with %s is refused, and no byte of it changes", async (_, change, code, message) => {
  const { path, open } = await usedFolder();
  change(path);
  const before = contentsOf(path);
  const error = await rejection(open(counter, { total: null }));
  expect(error).toMatchObject({ code, message: expect.stringContaining(message) });
  expect(contentsOf(path)).toEqual(before);
});

test("someone else's LevelDB database is refused, and no byte of it changes", async () => {
  const { path, open } = folderHarness();
  await withLevel(path, (level) => level.put("a", "b"));
  const before = contentsOf(path);
  expect((await rejection(open(counter, { total: null }))).code).toBe("store-mismatch");
  expect(contentsOf(path)).toEqual(before);
});

test.each([
  ["molholes.json", "store-mismatch"],
  ["leveldb/CURRENT", "store-failed"],
])("a folder that has lost %s is not taken for a new one", async (name, code) => {
  const { path, open } = await usedFolder();
  const [file, saved] = [join(path, name), readFileSync(join(path, name))];
  rmSync(file);
  expect((await rejection(open(counter, { total: null }))).code).toBe(code);
  writeFileSync(file, saved);
  expect(await (await open(counter, { total: null })).send("a", {})).toEqual({ total: 1 });
});

test("a path that is a file is refused", async () => {
  const path = join(temporaryFolder(), "file");
  writeFileSync(path, "text");
  const error = await rejection(folderHarness(path).open(counter, { total: null }));
  expect([error.code, error.message]).toEqual(["store-failed", expect.stringContaining(path)]);
});

test("a folder that is open is refused, under any path", async () => {
  const { path, open } = folderHarness();
  const { send } = await open(counter, { total: null });
  const link = join(temporaryFolder(), "link");
  symlinkSync(path, link);
  for (const other of [path, link])
    expect((await rejection(folderHarness(other).open(counter, { total: null }))).code).toBe("store-locked");
  expect(await send("a", { add: 1 })).toEqual({ total: 1 });
});

test("a damaged record sticks only its own key, which can be removed", async () => {
  const { path, open } = await usedFolder();
  await withLevel(join(path, "leveldb"), (level) => level.put('i"a"', "damaged"));
  const { send, remove } = await open(counter, { total: null });
  expect((await rejection(send("a", {}))).code).toBe("key-stuck");
  await remove("a");
  expect([await send("a", {}), await send("b", {})]).toEqual([{ total: 0 }, { total: 1 }]);
});

test("no record is left of keys that retired or were removed, once their ids have expired", async () => {
  const time = freezeClock();
  const { path, open, record, heard } = folderHarness();
  const { send, remove, close } = await open(
    watchdogWith(60),
    { silent: record },
    { retire: ({ silent }) => silent },
  );
  for (const key of ["a", "b", "a"]) await send(key, { ping: true }, { id: "ping" });
  await remove("b");
  await close();

  time.set(25 * HOUR);
  async function recordsAfterRestart() {
    await (await open(watchdogWith(60), { silent: record }, { retire: ({ silent }) => silent })).close();
    return withLevel(join(path, "leveldb"), (level) => level.keys().all());
  }
  await eventually(recordsAfterRestart, ["l00000000000000", "n"]);
  expect(heard).toHaveLength(1);
});
