import { identity, run, scan } from "molholes";
import { always, and, eventually, implies, next, not, once, previously, verify } from "molholes/logic";
import { describe, expect, test } from "vitest";
import { around, thrown } from "../helpers/run.js";
import { anything, bits as inputs, counter } from "./programs.js";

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
