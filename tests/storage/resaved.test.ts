// Recordings and snapshots after a person or a tool has saved them again. Each is read, or refused with the cause.
import { identity, start } from "molholes";
import { parseSnapshot, record, replay, stringifySnapshot } from "molholes/host";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { around, thrown } from "../helpers/run.js";

const echo = around(identity());
const lines = [];
const { step } = record(echo, (line) => lines.push(line));
for (const x of [1, 2]) step({ x });
const text = lines.join("");
const records = lines.map((line) => JSON.parse(line));
const snapshot = stringifySnapshot(start(echo).snapshot());

const prefixes = [
  ["# run of Monday\n", "begins with a comment"],
  ["// run of Monday\n", "begins with a comment"],
  ["//Monday\n", "begins with a comment"],
  ["/* run\n of Monday */\n", "begins with a comment"],
  ["<!-- run -->\n", "begins with a comment"],
  ["```json\n", "begins with a Markdown code fence"],
  ["<!DOCTYPE html>\n", "is HTML or XML"],
  ["Run of Monday\n", 'begins with "Run of Monday'],
  ["[INFO] ", 'begins with "[INFO] "'],
  ["ï»¿", 'begins with "ï»¿"'],
];

test.each([
  ...prefixes.map(([prefix, cause]) => [prefix + text, 1, cause]),
  [JSON.stringify(records), 1, "saved as a JSON array"],
  [JSON.stringify(records, null, 2), 1, "saved as a JSON array"],
  [`[${lines.map((line) => line.trim()).join(",\n")}]`, 1, "saved as a JSON array"],
  [records.map((each) => JSON.stringify(each, null, 2)).join("\n"), 1, "split over several lines"],
  [text.replaceAll("\n", ""), 1, "it has several records"],
  [[lines[0], "# warm-up\n", lines[1]], 2, "begins with a comment"],
  ["tick,x,y\n0,1,1\n", 1, 'begins with "tick,x,y"'],
  ['[{"format":1},"molholes-snapshot"]', 1, "a recording starts with"],
  [gzipSync(text), 1, "compressed with gzip"],
])("a recording is refused with the real cause (%#)", async (source, line, cause) => {
  const error = await replay(echo, source).catch((reason) => reason);
  expect(error).toMatchObject({ code: "recording-malformed", line, message: expect.stringContaining(cause) });
});

test.each([
  ...prefixes.map(([prefix, cause]) => [prefix + snapshot, cause]),
  ["a,b\n1,2", 'begins with "a,b'],
])("a snapshot is refused with the real cause (%#)", (source, cause) => {
  expect(thrown(() => parseSnapshot(source))).toMatchObject({
    code: "snapshot-malformed",
    message: expect.stringContaining(cause),
  });
});

test.each(["run.jsonl", "./my runs/a.jsonl\n", "C:\\runs\\a.jsonl", "//server/share/a.jsonl"])(
  "the path %s is still called a path",
  async (path) => {
    await expect(replay(echo, path)).rejects.toThrow("not its path");
    expect(() => parseSnapshot(path)).toThrow("not its path");
  },
);

test.each(["\r", "\r\n", "\r\r\n"])(
  "lines that end in %j keep their numbers, in chunks of any size",
  async (end) => {
    const resaved = text.replaceAll("\n", end);
    expect(await replay(echo, resaved)).toEqual({ ticks: 2 });
    const damaged = `${resaved}junk${end}`;
    for (const source of [damaged, damaged.split("")])
      await expect(replay(echo, source)).rejects.toMatchObject({ line: 4 });
  },
);
