import { arr, eventInput, identity, input, output, proc, program, resources, run, scan } from "molholes";
import { record, replay } from "molholes/host";
import {
  always,
  and,
  assertVerdict,
  eventually,
  implies,
  next,
  not,
  once,
  previously,
  rule,
  verify,
} from "molholes/logic";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { around, range, thrown } from "../helpers/run.js";

const counter = (modulus) => around(scan(0, (count, x) => (count + x) % modulus));
const inputs = { x: [0, 1] };
const anything = always(() => true);

describe("results", () => {
  test("a proof counts the states", () => {
    expect(
      verify(
        counter(7),
        always((t) => t.y < 7),
        { inputs },
      ),
    ).toMatchObject({ verdict: "proved", states: 7, vacuous: [] });
  });

  test("a refutation names the part that broke, and the tick that set it", () => {
    const wraps = rule(
      "wraps",
      implies(
        (t) => t.y === 2,
        eventually((t) => t.y === 0, { ticks: 2 }),
      ),
    );
    const result = verify(
      counter(4),
      rule(
        "counter",
        always(
          and(
            rule("small", (t) => t.y < 4),
            wraps,
          ),
        ),
      ),
      { inputs },
    );
    expect(result.broken).toMatchObject({ names: ["counter", "wraps"], setAt: 1 });
    expect(result).not.toHaveProperty("loop");
    expect(result).not.toHaveProperty("error");
    expect(structuredClone(result)).toEqual(result);
    expect(result.report).toMatchInlineSnapshot(`
      "Refuted: the rule fails on tick 3.
      Rule: counter > wraps
      Broken: eventually((t) => t.y === 0, { ticks: 2 }), which tick 1 called for

        tick  x  y
        0     1  1
        1     1  2  ← sets the obligation
        2     0  2
        3     0  2  ← fails"
    `);
  });

  test("the table marks the loop", () => {
    const result = verify(counter(3), always(eventually((t) => t.y === 0)), { inputs });
    expect(result).toMatchObject({
      trace: [
        { x: 1, y: 1 },
        { x: 0, y: 1 },
      ],
      loop: 1,
    });
    expect(verify(counter(3), eventually(always((t) => t.y !== 1)), { inputs: { x: [1] } }).report)
      .toMatchInlineSnapshot(`
      "Refuted: the rule is false if the run repeats from tick 0 for ever.
      Rule: eventually(always((t) => t.y !== 1))
      Broken: eventually(always((t) => t.y !== 1)), which tick 0 called for

         tick  x  y
      ┌  0     1  1  ← the loop starts; sets the obligation
      │  1     1  2
      └  2     1  0  ← back to tick 0"
    `);
  });

  test("a loop keeps every promise of the assumption", () => {
    const assume = and(...range(3).map((x) => always(eventually((t) => t.x === x))));
    const { trace, loop } = verify(
      around(identity()),
      eventually((t) => t.y > 2),
      { inputs: { x: range(3) }, assume },
    );
    expect(new Set(trace.slice(loop).map(({ x }) => x))).toEqual(new Set(range(3)));
  });

  test("a counterexample can be recorded and replayed", async () => {
    const { trace } = verify(
      counter(9),
      always((t) => t.y < 3),
      { inputs },
    );
    const lines = [];
    trace.forEach(record(counter(9), (line) => lines.push(line)).step);
    expect(await replay(counter(9), lines)).toEqual({ ticks: 3 });
  });

  test("assertVerdict throws the report", () => {
    const result = verify(
      counter(9),
      always((t) => t.y < 3),
      { inputs },
    );
    expect(assertVerdict(result, "refuted")).toBe(result);
    expect(thrown(() => assertVerdict(result, "proved"))).toMatchObject({
      code: "wrong-verdict",
      message: expect.stringContaining(result.report),
    });
    expect(() => assertVerdict(Promise.resolve(result), "proved")).toThrow("not a promise");
  });

  test("runs of any length stay off the call stack", () => {
    const long = counter(100_000);
    const { trace, loop, report } = verify(long, eventually(always((t) => t.y > 0)), { inputs: { x: [1] } });
    expect(trace.length - loop).toBe(100_000);
    expect(report.length).toBeLessThan(2000);
  });
});

describe("conditions that never occur", () => {
  const vacuous = (f, assume) => verify(counter(3), f, { inputs, assume }).vacuous;
  const two = (t) => t.y === 2;
  const nine = (t) => t.y === 9;
  const yes = () => true;

  test("are listed, under their names", () => {
    const f = always(and(rule("idle", implies(nine, yes)), implies(two, yes)));
    expect(vacuous(f)).toEqual(["idle > implies(nine, yes)"]);
    expect(verify(counter(3), f, { inputs }).report).toContain("never occurs in idle");
  });

  test("may be temporal, or ruled out by the assumption, or judged on the first tick alone", () => {
    expect(vacuous(always(implies(always(two), yes)))).toEqual([]);
    expect(vacuous(always(implies(always(two), yes)), always(eventually((t) => t.x === 1)))).toHaveLength(1);
    expect(vacuous(always(implies(two, yes)), always(not(two)))).toHaveLength(1);
    expect(vacuous(implies(two, always(yes)))).toHaveLength(1);
  });

  test("are looked for only where their guards pass", () => {
    const f = always(
      implies(
        (t) => t.x !== undefined,
        implies((t) => t.x.size > 1, yes),
      ),
    );
    expect(verify(around(identity()), f, { inputs: { x: [undefined, { size: 1 }] } }).vacuous).toHaveLength(
      1,
    );
  });
});

describe("a tick that throws", () => {
  const error = new RangeError("too high");
  const fragile = around(
    scan(0, (count, x) => {
      if (count === 2 && x === 1) throw error;
      return (count + x) % 4;
    }),
  );

  test.each([anything, eventually(() => true), next(() => true)])("refutes even %s", (f) => {
    const result = verify(fragile, f, { inputs });
    expect(result.trace).toEqual([{ x: 1, y: 1 }, { x: 1, y: 2 }, { x: 1 }]);
    expect(result.error).toBe(error);
    expect(result.report).toContain("tick 2 throws RangeError: too high");
    expect(thrown(() => [...run(fragile, result.trace)])).toBe(error);
  });

  const isOne = (t) => t.x === 1;
  test.each([
    ["proved", "its inputs", always(not(isOne))],
    ["proved", "its inputs, beside its outputs", always(and((t) => t.y >= 0, not(isOne)))],
    [
      "proved",
      "its inputs and earlier outputs",
      always(
        implies(
          previously((t) => t.y === 2),
          not(isOne),
        ),
      ),
    ],
    ["proved", "all that could follow", always(implies(isOne, next(next(() => false))))],
    ["refuted", "outputs that it never gave", always((t) => t.y < 3)],
    ["refuted", "outputs that it never gave, in the past", always(not(once((t) => t.y === undefined)))],
    ["refuted", "nothing", always(eventually((t) => t.y === 1))],
  ])("is %s if the assumption rules out %s", (verdict, _, assume) => {
    expect(verify(fragile, anything, { inputs, assume }).verdict).toBe(verdict);
  });

  test("a predicate that throws is the caller's mistake", () => {
    expect(() =>
      verify(
        counter(2),
        always((t) => t.z.w),
        { inputs },
      ),
    ).toThrow(TypeError);
  });
});

describe("assumptions and time", () => {
  test.each([eventually((t) => t.x === 9), next(next(next(() => false)))])(
    "a run that the assumption cannot continue is no counterexample: %s",
    (impossible) => {
      const assume = always(implies((t) => t.x === 2, impossible));
      const { trace } = verify(
        counter(9),
        always((t) => t.y < 2),
        { inputs: { x: [2, 1] }, assume },
      );
      expect(trace.map(({ x }) => x)).toEqual([1, 1]);
    },
  );

  // Some obligation is open on every tick of these, and yet each is met.
  test.each([
    always(next(eventually(next((t) => t.dt > 0)))),
    always(eventually((t) => t.dt === 0, { seconds: [1, Infinity] })),
    always(eventually((t) => t.dt === 0, { seconds: [1, 2] })),
  ])("some run meets %s", (f) => {
    const result = verify(around(identity(), { timed: true }), not(f), { inputs: { x: [0], dt: [0, 1] } });
    expect(result).toMatchObject({ verdict: "refuted", loop: expect.any(Number) });
  });

  test("with a dt of 0, time may stand still for ever", () => {
    const clocked = around(identity(), { timed: true });
    const f = eventually(() => true, { seconds: [1, 2] });
    const options = { inputs: { x: [0], dt: [0, 1] } };
    expect(verify(clocked, f, options)).toMatchObject({ verdict: "refuted", loop: expect.any(Number) });
    expect(verify(clocked, f, { ...options, assume: always(eventually((t) => t.dt > 0)) }).verdict).toBe(
      "proved",
    );
  });

  test.each([0.1, 1 / 60, Math.PI / 7])("a window of 1,000 steps of %d holds just 1,000", (dt) => {
    const clocked = around(
      scan(-1, (count) => Math.min(count + 1, 2000)),
      { timed: true },
    );
    const verdicts = [1000, 1001].map(
      (tick) =>
        verify(
          clocked,
          eventually((t) => t.y === tick, { seconds: 1000 * dt }),
          { inputs: { x: [0], dt: [dt] } },
        ).verdict,
    );
    expect(verdicts).toEqual(["proved", "refuted"]);
  });
});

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

  test("a long search reports its progress, and can be cancelled", () => {
    const reports = [];
    const onProgress = (progress) => {
      if (reports.push(progress) === 2) throw new Error("enough");
    };
    expect(() => verify(sum, anything, { inputs: { x: range(10) }, onProgress })).toThrow("enough");
    expect(reports[1].states).toBeGreaterThan(reports[0].states);
    expect(reports[1].depth).toBeGreaterThan(reports[0].depth);
  });
});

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
