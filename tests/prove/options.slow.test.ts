// Lemmas, drivers, limits and reports.
import { arr, clock, delay, eventInput, input, output, proc, program, resources, scan } from "molholes";
import { animationFrames, fixedStep, onDemand } from "molholes/host";
import {
  always,
  assertVerdict,
  eventually,
  implies,
  inside,
  integer,
  number,
  once,
  oneOf,
  rule,
} from "molholes/logic";
import { prove } from "molholes/prove";
import { after, automaton, timeStep } from "molholes/signals";
import { describe, expect, test } from "vitest";
import { around } from "../helpers/run.js";

const echo = around(arr((x) => x));
const holds = always((t) => t.y);

const io = resources({ add: eventInput(), total: output() });
const squares = program(
  io,
  proc()
    .read(io.add)
    .fold("count", 0, (count, { add }) => (add ? count + 1 : count))
    .fold("sum", 0, (sum, { add, count }) => (add ? sum + 2 * count - 1 : sum))
    .write(io.total, "sum"),
);
const inputs = { add: [undefined, true] };
const skipsNonSquare = always((t) => t.total !== 1e12 + 1);
const isSquare = rule("the sum is a square", always(inside(({ count, sum }) => sum === count * count)));
const isSmall = rule("the count is small", always(inside(({ count }) => count < 3)));

describe("lemmas", () => {
  test("one that is true completes a proof, and is listed", async () => {
    const result = await prove(squares, skipsNonSquare, { inputs, lemmas: [isSquare] });
    expect(assertVerdict(result, "proved").report).toContain("Lemma, also proved: the sum is a square");
  });

  test("one that is false is named, and proves nothing", async () => {
    const result = await prove(
      squares,
      always((t) => t.total >= 0),
      { inputs, lemmas: [isSquare, isSmall] },
    );
    expect(result).toMatchObject({ verdict: "unknown", reason: "lemma" });
    expect(result.report).toContain("this lemma is false: the count is small");
  });

  test("one that is false does not hide the rule's own refutation", async () => {
    const result = await prove(
      squares,
      always((t) => t.total < 30),
      { inputs, lemmas: [isSmall] },
    );
    expect(result.trace.map(({ total }) => total)).toEqual([1, 4, 9, 16, 25, 36]);
    expect(result.report).toContain("the count is small");
  });

  test("a path that the program lacks is an error", async () => {
    const lemmas = [always(inside((names) => names.cuont >= 0))];
    await expect(prove(squares, skipsNonSquare, { inputs, lemmas })).rejects.toThrow("inside() read 'cuont'");
  });
});

describe("limits", () => {
  test("at the time limit, the report shows the state from which the induction failed", async () => {
    for (let timeLimit = 2; ; timeLimit *= 2) {
      const result = await prove(squares, skipsNonSquare, { inputs, timeLimit });
      expect(result).toMatchObject({ verdict: "unknown", reason: "time" });
      // A busy machine may not get far at first.
      if (result.depth < 3) continue;
      expect(result.report).toMatch(
        /No run fails within \d+ ticks[^]*count: \d+\n {2}sum: \d+[^]*add a lemma/,
      );
      return;
    }
  });

  test("a signal cancels it, before or during the search", async () => {
    const [controller, reason] = [new AbortController(), new Error("enough")];
    const options = {
      inputs,
      signal: controller.signal,
      onProgress: ({ depth }) => depth > 2 && controller.abort(reason),
    };
    await expect(prove(squares, skipsNonSquare, options)).rejects.toBe(reason);
    await expect(prove(echo, holds, { inputs: { x: [true] }, signal: controller.signal })).rejects.toBe(
      reason,
    );
  });

  test("proofs may run at the same time", async () => {
    const results = await Promise.all(
      [3, 4, 5].map((max) =>
        prove(
          echo,
          always((t) => t.y * 7 !== 28),
          { inputs: { x: integer(-1e6, max) } },
        ),
      ),
    );
    expect(results.map(({ verdict }) => verdict)).toEqual(["proved", "refuted", "refuted"]);
  });
});

describe("drivers", () => {
  const valveIo = resources({ dt: clock(), leak: input(), open: output() });
  const valveWith = (term) =>
    program(
      valveIo,
      proc()
        .from(valveIo.leak)
        .pipe(term)
        .as("shut")
        .write(valveIo.open, ({ shut }) => !shut),
    );
  const closes = always(
    implies(
      (t) => t.leak,
      eventually((t) => !t.open, { seconds: 1 }),
    ),
  );
  const leak = [false, true];

  test("a valve that closes a tick late is right under fixedStep, and silent under onDemand", async () => {
    const late = valveWith(delay(false));
    expect((await prove(late, closes, { inputs: { leak }, driver: fixedStep(0.1) })).verdict).toBe("proved");
    const result = await prove(late, closes, { inputs: { leak }, driver: onDemand() });
    expect(result).toMatchObject({ cause: "silent", trace: [{ dt: 0, leak: true, open: true }] });
  });

  test("a transition that is taken on every tick for one value is restless", async () => {
    const chart = automaton()
      .mode("a")
      .if(({ arg }) => arg * 3 === 111, "a")
      .start("a");
    const result = await prove(around(chart, { timed: true }), holds, {
      inputs: { x: integer(0, 1e6) },
      driver: onDemand(),
    });
    expect(result.cause).toBe("restless");
    expect(result.trace.at(-1)).toMatchObject({ dt: 0, x: 37 });
  });

  test("onDemand() sleeps to the deadline, however short the listed steps are", async () => {
    const timed = around(
      proc()
        .feed("bell", after(5))
        .feed("step", timeStep())
        .returns(({ step }) => step),
      { timed: true },
    );
    const options = { inputs: { x: [0], dt: number(0, 1) }, driver: onDemand() };
    expect(
      (
        await prove(
          timed,
          always((t) => t.y <= 5),
          options,
        )
      ).verdict,
    ).toBe("proved");
    expect(
      (
        await prove(
          timed,
          always((t) => t.y <= 1),
          options,
        )
      ).verdict,
    ).toBe("refuted");
  });

  test("steps of 0.3 reach a deadline of 0.9, as they do when it runs", async () => {
    const ringsOnThirdStep = always(
      implies(
        (t) => t.y,
        once(() => true, { ticks: [4, Infinity] }),
      ),
    );
    for (const arithmetic of ["doubles", "exact"]) {
      const result = await prove(around(after(0.9), { timed: true }), ringsOnThirdStep, {
        inputs: { x: [0] },
        driver: fixedStep(0.3),
        arithmetic,
      });
      expect(result.trace).toHaveLength(4);
    }
  });
});

describe("reports", () => {
  test("a proof says what it covers, and names likely mistakes", async () => {
    const lampIo = resources({ level: input(), press: eventInput(), mode: output() });
    const chart = automaton()
      .mode("dark")
      .if(({ arg }) => arg.level * 2 < arg.level, "lit")
      .mode("lit")
      .start("dark");
    const lamp = program(
      lampIo,
      proc()
        .readAll(lampIo)
        .feed("lamp", chart, (names) => names)
        .write(lampIo.mode, (names) => names.lamp.mode),
    );
    const claim = always(
      implies(
        (t) => t.mode === "lit",
        (t) => t.levl > 0,
      ),
    );
    const { report } = await prove(lamp, claim, { inputs: { level: number(0, 9), press: [true] } });
    for (const part of [
      "Proved, for doubles",
      "Input level: number(0, 9)",
      "Driver: none",
      "±2⁵³",
      "'press' is never absent",
      "mode 'lamp/lit' is never entered",
      "condition never occurs",
      "reads 'levl'",
    ])
      expect(report).toContain(part);
  });

  test("an eventually with no deadline points to verify", async () => {
    const result = await prove(echo, always(eventually((t) => t.y)), { inputs: { x: [true] } });
    expect(result).toMatchObject({
      reason: "unsupported",
      depth: 0,
      report: expect.stringContaining("verify()"),
    });
  });

  test("state that grows without a bound is named", async () => {
    const result = await prove(around(scan([], (list, x) => [...list, x])), holds, {
      inputs: { x: number() },
    });
    expect(result.report).toMatch(/^Unknown: The state 'scan' /);
  });

  test("domains work inside records and arrays", async () => {
    const x = [{ size: oneOf("small", "large"), ends: [integer(0, 9), number(0, 1)] }];
    const result = await prove(
      echo,
      always(({ y }) => y.size === "small" || y.ends[0] * y.ends[1] < 9),
      { inputs: { x } },
    );
    expect(result.trace).toMatchObject([{ x: { size: "large", ends: [9, 1] } }]);
  });
});

test.each([
  [{ inputs: {} }, "has no values for input 'x'"],
  [{ inputs: { x: [1] }, lemma: [] }, "the options"],
  [{ inputs: { x: [1] }, lemmas: holds }, "for lemmas, expects a list of rules"],
  [{ inputs: { x: [1] }, lemmas: [1] }, "for a lemma, expects a formula"],
  [{ inputs: { x: [1] }, arithmetic: "real" }, '"doubles" or "exact"'],
  [{ inputs: { x: [1] }, signal: {} }, "an AbortSignal"],
  [{ inputs: { x: [1] }, onProgress: 1 }, "for onProgress"],
  [{ inputs: { x: [1] }, timeLimit: -1 }, "for timeLimit"],
  [{ inputs: { x: [1] }, driver: animationFrames() }, "animationFrames()"],
  [{ inputs: { x: number(0, 1) }, assume: always((t) => t.x > 2) }, "an assumption that no run meets"],
  [null, "a record of options"],
])("bad options are refused: %#", async (options, message) => {
  await expect(prove(echo, holds, options)).rejects.toThrow(message);
});

test("an extra argument is refused", async () => {
  await expect(prove(echo, holds, { inputs: { x: [1] } }, holds)).rejects.toThrow("at most 3 arguments");
});
