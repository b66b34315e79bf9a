import { input, output, proc, program, resources, scan } from "molholes";
import { always, equivalent, eventually, verify } from "molholes/logic";
import { falsify } from "molholes/testing";
import { afterEach, describe, expect, test, vi } from "vitest";
import { around, range } from "../helpers/run.js";
import { anything, bits as inputs, counter } from "./programs.js";

describe("limits", () => {
  const io = resources({ x: input(), y: output() });
  const growing = (term) =>
    program(
      io,
      proc()
        .read(io.x)
        .feed(
          "phase",
          scan(0, (n) => (n + 1) % 3),
          ({ x }) => x,
        )
        .feed("total", term, ({ x }) => x)
        .write(io.y, ({ total }) => total),
    );
  const sum = growing(scan(0, (total, x) => total + x));

  test("unknown says how deep, and which state grows", () => {
    const result = verify(sum, anything, { inputs: { x: [1] }, maxStates: 1000 });
    expect(result).toMatchObject({ verdict: "unknown", states: 1000, depth: 999, growing: "total/scan" });
    expect(result.report).toContain("maxStates");
  });

  test("the depth is one that no run fails within", () => {
    for (const maxStates of range(40).slice(1)) {
      const result = verify(
        sum,
        always((t) => t.y < 6),
        { inputs, maxStates },
      );
      expect(result.verdict === "unknown" ? result.depth < 6 : result.trace.length === 6).toBe(true);
    }
  });

  test("maxStates is exact", () => {
    expect([6, 7].map((maxStates) => verify(counter(7), anything, { inputs, maxStates }).verdict)).toEqual([
      "unknown",
      "proved",
    ]);
  });

  test("a loop in what was explored still refutes", () => {
    expect(
      verify(
        sum,
        eventually((t) => t.y < 0),
        { inputs, maxStates: 100 },
      ),
    ).toMatchObject({ verdict: "refuted", loop: 0 });
  });

  test("large states stop the search before memory runs out", () => {
    const log = growing(scan("x".repeat(2 ** 24), (text) => text.slice(1)));
    const result = verify(log, anything, { inputs: { x: [1] } });
    expect(result).toMatchObject({
      verdict: "unknown",
      growing: "total/scan",
      report: expect.stringContaining("1024 MB"),
    });
  });

  test("too many combinations of inputs are not tried", () => {
    expect(verify(counter(2), anything, { inputs: { x: range(200_000) } })).toMatchObject({
      verdict: "unknown",
      depth: 0,
    });
  });

  describe("time", () => {
    /** A program with endless states, each of whose ticks takes 10 ms of a fake clock. */
    function slow() {
      let now = 0;
      vi.spyOn(performance, "now").mockImplementation(() => now);
      return around(scan(0, (count) => ((now += 10), count + 1)));
    }
    const one = { inputs: { x: [0] } };
    const terminal = (isTTY) => {
      const written = [];
      vi.stubGlobal("process", {
        ...process,
        stderr: { isTTY, columns: 36, write: (text) => written.push(text) },
      });
      return written;
    };
    afterEach(() => {
      vi.restoreAllMocks();
      vi.unstubAllGlobals();
    });

    test.each([
      ["verify", (machine, options) => verify(machine, anything, options)],
      ["equivalent", (machine, options) => equivalent(machine, machine, options)],
      ["falsify", (machine, options) => falsify(machine, anything, options)],
    ])("%s gives up at the timeLimit", (_, search) => {
      const result = search(slow(), { ...one, timeLimit: 1.5 });
      expect(result).toMatchObject({
        verdict: "unknown",
        report: expect.stringContaining("timeLimit, 1.5 s"),
      });
      expect(performance.now()).toBeGreaterThanOrEqual(1500);
      expect(performance.now()).toBeLessThan(1900);
    });

    test("falsify keeps a failure that it had no time to shrink", () => {
      const result = falsify(
        slow(),
        always((t) => t.y < 20),
        { inputs: { x: range(9) }, timeLimit: 0.5 },
      );
      expect(result.trace).toHaveLength(20);
    });

    test("onProgress is called ten times a second, however few the ticks, and can cancel", () => {
      const reports = [];
      const onProgress = (progress) => {
        if (reports.push({ ...progress, at: performance.now() }) === 12) throw new Error("enough");
      };
      expect(() => verify(slow(), anything, { ...one, onProgress })).toThrow("enough");
      const [before, last] = reports.slice(-2);
      expect(last.at - before.at).toBe(100);
      expect([last.states - before.states, last.depth - before.depth]).toEqual([5, 5]);
    });

    test("a terminal shows one line of progress after two seconds, which is cleared at the end", () => {
      const written = terminal(true);
      verify(slow(), anything, { ...one, timeLimit: 1.9 });
      expect(written).toEqual([]);
      verify(slow(), anything, { ...one, timeLimit: 3 });
      expect(written[0].slice(4)).toMatch(/^verify\(\): \d+ states, \d+ ticks/);
      expect(written[0]).toHaveLength(4 + 35);
      expect(written.at(-1)).toBe("\r\u001b[K");
    });

    test.each([
      ["a pipe", false, undefined],
      ["a search with onProgress", true, () => {}],
    ])("%s shows nothing", (_, isTTY, onProgress) => {
      const written = terminal(isTTY);
      verify(slow(), anything, { ...one, timeLimit: 3, onProgress });
      expect(written).toEqual([]);
    });
  });
});
