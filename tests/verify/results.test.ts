import { identity } from "molholes";
import { record, replay } from "molholes/host";
import {
  always,
  and,
  assertVerdict,
  eventually,
  implies,
  next,
  not,
  previously,
  rule,
  verify,
} from "molholes/logic";
import { describe, expect, test } from "vitest";
import { around, range, thrown } from "../helpers/run.js";
import { bits as inputs, counter } from "./programs.js";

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

  test("a loop satisfies every fairness condition of the assumption", () => {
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

test("a loop is closed at once if it can be, though an earlier input leads further", () => {
  const { trace, loop } = verify(
    counter(5),
    eventually((t) => t.y > 5),
    { inputs: { x: [1, 0] } },
  );
  expect(trace.slice(loop).map(({ x }) => x)).toEqual([0]);
});

test("the text of next and previously has no window", () => {
  const p = (t) => t.p;
  expect(String(next(previously(p)))).toBe("next(previously(p))");
});
