import { arr, identity, scan } from "molholes";
import { record, RecordingError, replay } from "molholes/host";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { oddValues } from "../helpers/random-terms.js";
import { around, thrown } from "../helpers/run.js";

const joining = (limit) => around(scan("", (text, x) => (text + x).slice(0, limit)));
const joined = joining(Infinity);

function recorded(p, values) {
  const lines = [];
  const { step } = record(p, (line) => lines.push(line));
  for (const x of values) step({ x, extra: () => {} });
  return lines;
}

const lines = recorded(joined, ["a", "é", "😀"]);
const text = lines.join("");

test("a recording is plain JSON Lines where it can be", () => {
  expect(lines.slice(0, 2)).toEqual([
    '{"format":"molholes-recording","version":1,"inputs":["x"],"outputs":["y"]}\n',
    '{"tick":0,"inputs":{"x":"a"},"outputs":{"y":"a"}}\n',
  ]);
});

test("values that JSON lacks come back as they were", async () => {
  const values = [...oddValues, new Map([[1, new Date(5)]]), { constructor: [undefined] }, "a\nb"];
  const seen = [];
  const spy = around(arr((x) => (seen.push(x), x)));
  expect(await replay(spy, recorded(around(identity()), values))).toEqual({ ticks: values.length });
  expect(seen).toEqual(values);
});

test("a changed program is reported at the first tick that differs", async () => {
  expect(await replay(joining(1), text)).toEqual({
    ticks: 1,
    difference: { tick: 1, line: 3, inputs: { x: "é" }, output: "y", expected: "aé", actual: "a" },
  });
  await expect(replay(around(identity(), { timed: true }), text)).rejects.toMatchObject({
    code: "replay-failed",
    message: expect.stringContaining("line 2 of the recording made tick 0 throw: input 'dt' is missing"),
  });
});

test.each([
  ["a byte-order mark, CRLF and blank lines", `\uFEFF\r\n${text.replaceAll("\n", "\r\n \r\n")}`],
  ["no last newline", text.trimEnd()],
  [
    "a stream of single bytes",
    Readable.from([...Buffer.from(`\uFEFF${text}`)].map((byte) => Buffer.of(byte))),
  ],
  ["a Web stream", new Blob([text]).stream()],
  ["UTF-16", Buffer.from(`\uFEFF${text}`, "utf16le")],
])("%s is accepted", async (_, source) => {
  expect(await replay(joined, source)).toEqual({ ticks: 3 });
});

test("a last line that is cut off anywhere keeps all before it, and says so", async () => {
  const bytes = Buffer.from(text);
  for (let cut = 2; cut < Buffer.byteLength(lines[3]); cut++)
    expect(await replay(joined, bytes.subarray(0, -cut))).toEqual({ ticks: 2, cutOffLine: 4 });
});

test.each([
  ["", 1, "the recording is empty"],
  ["run.jsonl", 1, "not its path"],
  [lines[1], 1, "is not a header"],
  [lines[0].slice(0, 20), 1, "is not JSON"],
  [text.replace('"version":1', '"version":2'), 1, "has version 2"],
  [[lines[0], "\n", '{"tick":0,"inp\n', lines[2]], 3, "is not JSON"],
  [[...lines, "junk\n"], 5, "is not JSON"],
  [[lines[0], lines[1].replace("}}", "},}")], 2, "is not JSON"],
  [text.replace('"version":1', '"version":"1"'), 1, 'has "1" for its version number'],
  [[lines[0], "7\n"], 2, "is 7, and not a record"],
  [[lines[0], lines[2]], 2, "has tick 1, where tick 0 should be"],
  [[lines[0], '{"tick":0,"inputs":{}}\n'], 2, "has undefined for its 'outputs'"],
  [[lines[0], '{"tick":0,"inputs":[["Nope"]],"outputs":{}}\n'], 2, "has damaged 'inputs'"],
  [text + text, 5, "starts a second recording"],
  [Buffer.from(lines.slice(0, 3).join(""), "latin1"), 3, "is not valid utf-8"],
])("a bad line is named by number (%#)", async (source, line, problem) => {
  const error = await replay(joined, source).catch((reason) => reason);
  expect(error).toBeInstanceOf(RecordingError);
  expect(error).toMatchObject({ line, message: expect.stringContaining(problem) });
});

test("an input that cannot be recorded is refused before the tick, and a failed tick leaves no line", async () => {
  const written = [];
  const { step } = record(joined, (line) => written.push(line));
  expect(thrown(() => step({ x: () => {} }))).toMatchObject({
    code: "recording-unsavable",
    message: expect.stringContaining(".x"),
  });
  expect(() => step({})).toThrow("input 'x' is missing");
  expect([step({ x: "a" }), await replay(joined, written)]).toEqual([{ y: "a" }, { ticks: 1 }]);
});

test("replay reads no further than the first difference", async () => {
  function* source() {
    yield* lines.slice(0, 3);
    expect.unreachable();
  }
  expect((await replay(joining(1), source())).difference.tick).toBe(1);
});

test("a tick keeps its line when watch throws, or runs the next tick", async () => {
  const written = [];
  const watch = (state) => {
    const [sofar] = Object.values(state);
    if (sofar === "a") throw new Error("from watch");
    if (sofar === "ab") step({ x: "c" });
  };
  const { step } = record(joined, (line) => written.push(line), { watch });
  expect(() => step({ x: "a" })).toThrow("from watch");
  expect(step({ x: "b" })).toEqual({ y: "ab" });
  expect(await replay(joined, written)).toEqual({ ticks: 3 });
});

test("a line that the writer lost is a gap in the replay", async () => {
  const written = [];
  const { step } = record(joined, (line) => {
    if (line.includes('"x":"b"')) throw new Error("disk full");
    written.push(line);
  });
  step({ x: "a" });
  expect(() => step({ x: "b" })).toThrow("disk full");
  expect(step({ x: "c" })).toEqual({ y: "abc" });
  await expect(replay(joined, written)).rejects.toThrow("has tick 2, where tick 1 should be");
});

test("a replay does not pass a last tick whose outputs could not be recorded", async () => {
  const p = around(arr((x) => (x ? () => {} : x)));
  const written = [];
  const { step } = record(p, (line) => written.push(line));
  step({ x: 0 });
  expect(thrown(() => step({ x: 1 }))).toMatchObject({ code: "recording-unsavable", line: 3 });
  await expect(replay(p, written)).rejects.toMatchObject({
    code: "recording-unsavable",
    line: 3,
    message: expect.stringContaining(".y"),
  });
});

const encodings = {
  "UTF-8": (whole) => Buffer.from(`\uFEFF${whole}`),
  "UTF-16": (whole) => Buffer.from(`\uFEFF${whole}`, "utf16le"),
};

test.each(Object.entries(encodings))("a file in %s that is cut at any byte says so", async (_, encode) => {
  const bytes = encode(text);
  const ends = lines.map((_line, count) => encode(lines.slice(0, count + 1).join("")).length);
  const newline = ends[0] - encode(lines[0].trimEnd()).length;
  for (let length = encode("").length + 1; length < bytes.length; length++) {
    const whole = ends.filter((end) => end - newline <= length).length;
    const isClean = length <= ends[whole - 1];
    const result = await replay(joined, bytes.subarray(0, length)).catch(({ message }) => message);
    expect(result).toEqual(
      whole === 0
        ? expect.stringContaining("the file is cut off in its header")
        : { ticks: whole - 1, ...(!isClean && { cutOffLine: whole + 1 }) },
    );
  }
});

test("a newline after the cut changes nothing, even within a character", async () => {
  const bytes = Buffer.from(text);
  for (let cut = 2; cut < Buffer.byteLength(lines[3]); cut++)
    expect(await replay(joined, [bytes.subarray(0, -cut), Buffer.from("\r\n")])).toEqual({
      ticks: 2,
      cutOffLine: 4,
    });
  await expect(replay(joined, `${lines[0].slice(0, 30)}\n`)).rejects.toThrow("cut off in its header");
});

test.each([
  [[lines[0], `${lines[1].slice(0, 20)}\n`, lines[2]], "line 2 of the recording is not JSON: it is cut off"],
  [encodings["UTF-16"](text).toString(), "is UTF-16"],
  [Buffer.from(text, "utf16le"), "is UTF-16"],
])("the cause is named (%#)", async (source, problem) => {
  await expect(replay(joined, source)).rejects.toThrow(problem);
});

test("a misspelt option is refused by name, and other keys are ignored", async () => {
  expect(() => record(joined, () => {}, { snapshop: 1 })).toThrow("record() has no option 'snapshop'");
  await expect(replay(joined, text, { tolerence: 1 })).rejects.toThrow("replay() has no option 'tolerence'");
  await expect(replay(joined, text, { Engine: "portable" })).rejects.toThrow(
    "replay() has no option 'Engine'",
  );
  expect(await replay(joined, text, { label: "run" })).toEqual({ ticks: 3 });
});
