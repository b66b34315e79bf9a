// The time that an instance of `perKey` sees, in a real run and in the search.
import fc from "fast-check";
import { arr, constant, fanout, proc } from "molholes";
import { always, and, check, implies, monitor, not, once, previously, since, verify } from "molholes/logic";
import * as S from "molholes/signals";
import { expect, test } from "vitest";
import { around, repeat, timed } from "../helpers/run.js";

const _ = undefined;
const forOneKey = (term, options?) =>
  S.map((event) => [["key", event]])
    .pipe(S.perKey(term, options))
    .pipe(arr((results) => results?.[0][1]));

test("an instance's dt is the exact sum of the steps since its last tick, rounded once, at any uptime", () => {
  const step = fc.constantFrom(0, 0.1, 0.3, 1 / 3, 1 / 60, Math.PI, 1000.7);
  // These steps are whole multiples of 2^-70, so integers can add them exactly.
  const exactSum = (steps) => Number(steps.reduce((sum, dt) => sum + BigInt(dt * 2 ** 70), 0n)) / 2 ** 70;
  fc.assert(
    fc.property(
      fc.array(step),
      fc.constantFrom(0, 1e9),
      fc.array(step, { minLength: 1 }),
      (early, uptime, gap) => {
        const events = [...repeat(early.length, _), true, ...repeat(gap.length - 1, _), true];
        expect(timed(forOneKey(S.timeStep()), [...early, uptime, ...gap], events).at(-1)).toBe(exactSum(gap));
      },
    ),
  );
});

test.each([0.1, 0.7, 1 / 3, Math.SQRT2])(
  "the search finds the very gaps of a real run, at a dt of %d",
  (dt) => {
    const gap = proc()
      .feed("presses", S.count(), "arg")
      .feed("gap", S.timeStep())
      .feed("over", S.timeout(12 * dt), "arg")
      .returns(({ presses, gap, over }) => (presses === 2 ? gap : over));
    const term = forOneKey(gap, { retire: () => true });
    const real = new Set([_, true]);
    for (let ticks = 1; ticks <= 12; ticks++)
      real.add(timed(term, dt, [1, ...repeat(ticks - 1, _), 1]).at(-1));
    const inputs = { dt: [dt], x: [_, 1] };
    const verdictOn = (test) => verify(around(term, { timed: true }), always(test), { inputs }).verdict;
    expect(verdictOn(({ y }) => real.has(y))).toBe("proved");
    for (const seen of real) expect(verdictOn(({ y }) => y !== seen)).toBe("refuted");
  },
);

test.each([
  [1, 2, 3],
  [0.1, 0.2, 0.3],
  [1.1, 2.2, 3.3],
])("a gap that ends on the horizon is not taken to be past it, at a dt of %d", (dt, short, long) => {
  const staysShut = always(
    not((event) => event === "open"),
    { seconds: long },
  );
  const door = forOneKey(monitor(always(implies((event) => event === "lock", staysShut))));
  const recently = previously(once(({ x }) => x !== _, { seconds: short }));
  const rule = always(implies((t) => t.y === false && t.dt === 0, recently));
  const [steps, events] = [
    [0, dt, dt, dt, 0],
    ["lock", _, _, _, "open"],
  ];
  const real = timed(door, steps, events).map((y, tick) => ({ dt: steps[tick], x: events[tick], y }));
  expect(check(rule, real).verdict).toBe("fails");
  const inputs = { dt: [0, dt], x: [_, "lock", "open"] };
  expect(verify(around(door, { timed: true }), rule, { inputs }).verdict).toBe("refuted");
});

test("deadlines that differ only by rounding go by key", () => {
  const waiting = S.automaton()
    .mode("wait", (mode) => mode.feed("seconds", S.hold(0), "arg"))
    .after(({ seconds }) => seconds, "done")
    .mode("done")
    .start("wait")
    .pipe(arr(({ mode }) => mode === "done" || _));
  // The last step makes them late by a whole number of nanoseconds and a half, where rounding would split them.
  for (const order of [
    ["a", "b"],
    ["b", "a"],
  ]) {
    const events = [[[order[0], 0.3]], [[order[1], 0.2]], _];
    const results = timed(S.perKey(waiting), [0, 0.1, 0.2 + 1 / 1024], events).at(-1);
    expect(results.map(([key]) => key)).toEqual(["a", "b"]);
  }
});

test("a paused fleet inside a key still tells a short gap from a long one", () => {
  const inner = forOneKey(
    arr((event) => event && 5).pipe(
      fanout(
        S.wakeIn(),
        arr((asked) => (asked ? "set" : "woken")),
      ),
    ),
  );
  const paused = arr((event) => [event === "set" || _, event !== "pause"]).pipe(S.ifElse(inner, constant(_)));
  const p = around(forOneKey(paused), { timed: true });
  // After "set", "pause" and a long silence, "resume" finds the inner key overdue.
  const wokenOnResume = (t) => t.x === "resume" && t.y?.[1] === "woken";
  const rule = always(
    implies(
      wokenOnResume,
      not(
        previously(
          since(
            (t) => t.x === _,
            and(
              (t) => t.x === "pause",
              previously((t) => t.x === "set"),
            ),
          ),
        ),
      ),
    ),
  );
  const inputs = { dt: [1], x: [_, "set", "pause", "resume"] };
  expect(verify(p, rule, { inputs, maxStates: 20_000 }).verdict).toBe("refuted");
});
