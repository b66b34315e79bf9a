import { Readable } from "node:stream";
import { always, check, eventually } from "molholes/logic";
import { describe, expect, test } from "vitest";
import { range, thrown } from "../helpers/run.js";

describe("timestamps", () => {
  const soon = eventually((t) => t.done, { seconds: 1 });
  const START = Date.UTC(2030, 0, 1);
  const log = (offsets, stamp = (ms) => ms) => offsets.map((ms) => ({ at: stamp(START + ms), done: false }));

  test.each([
    ["milliseconds", (ms) => ms],
    ["dates", (ms) => new Date(ms)],
  ])("as %s measure a window exactly", (_, stamp) => {
    const tenths = range(11).map((tick) => 100 * tick);
    expect(check(soon, log([...tenths, 1000], stamp), { time: "at" })).toEqual({ verdict: "pending" });
    expect(check(soon, log([...tenths, 1001], stamp), { time: "at" })).toEqual({
      verdict: "fails",
      tick: 11,
    });
  });

  test.each([
    ["missing-input", "tick 0 has undefined for 'at'", [{}]],
    ["invalid-input", "tick 0 has NaN", [{ at: new Date(NaN) }]],
    ["invalid-input", 'tick 1 has "2030-01-01"', [{ at: 0 }, { at: "2030-01-01" }]],
    ["invalid-input", "goes back by 5 ms on tick 2", log([0, 10, 5])],
  ])("%s: %s", (code, message, ticks) => {
    const error = thrown(() => check(soon, ticks, { time: "at" }));
    expect(error).toMatchObject({ code, input: "at", message: expect.stringContaining(message) });
  });

  test("are refused beside a clock, and need the name of a field", () => {
    expect(() => check(soon, [], { time: "at", clock: "dt" })).toThrow("not both");
    expect(() => check(soon, [], { time: 0 })).toThrow("for time, expects the name of a field");
  });
});

describe("ticks that can be read only once", () => {
  const ticks = [18, 95, 18].map((degrees) => ({ degrees }));
  const below = (limit) => always((t) => t.degrees < limit);
  const sharing = (iterator) => ({ [Symbol.iterator]: () => iterator });

  function* generated() {
    yield* ticks;
  }

  async function* streamed() {
    yield* ticks;
  }

  test.each([
    ["a generator", generated],
    ["an array's iterator", () => ticks.values()],
    ["an iterable with one iterator", () => sharing(generated())],
    ["an async generator", streamed],
    ["a Node stream", () => Readable.from(ticks)],
    [
      "a web stream",
      () =>
        new ReadableStream({
          start: (stream) => (ticks.forEach((tick) => stream.enqueue(tick)), stream.close()),
        }),
    ],
  ])("%s is refused the second time, whether or not it was read to its end", async (_, make) => {
    for (const limit of [100, 90]) {
      const source = make();
      expect((await check(below(limit), source)).verdict).toBe(limit === 100 ? "holds" : "fails");
      // A Node stream that was left early has an error of its own.
      await expect(async () => check(below(90), source)).rejects.toThrow(/already read|aborted|Premature/);
    }
  });

  test("an iterable that starts again may be checked again, even when it has been emptied", () => {
    for (const source of [[...ticks], new Set(ticks), { [Symbol.iterator]: generated }])
      expect([100, 90].map((limit) => check(below(limit), source).verdict)).toEqual(["holds", "fails"]);
    const list = [...ticks];
    check(below(90), list);
    list.length = 0;
    expect(check(below(90), list).report).toContain("There are no ticks, so nothing was checked");
  });
});
