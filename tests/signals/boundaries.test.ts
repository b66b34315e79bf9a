// The exact edges of limits and rules, which random tests rarely hit.
import { arr } from "molholes";
import * as S from "molholes/signals";
import { expect, test } from "vitest";
import { timingsOf } from "../../dist/dsl/timing.js";
import { engines, through, timed } from "../helpers/run.js";

test.each(["rectangle", "trapezoid", "backward"])(
  "the %s rule adds nothing at a dt of 0, even for Infinity",
  (rule) => {
    expect(timed(S.integral({ rule }), [0, 0, 0, 2], [Infinity, Infinity, 3, 3])).toEqual([0, 0, 0, 6]);
  },
);

test.each(engines)("modes may switch 10,000 times in a tick and no more, on %s", (engine) => {
  const counting = S.modes(S.goTo("count", 0), {
    count: arr(([limit, done]) => [done, done < limit && S.goTo("count", done + 1)]),
  });
  expect(through(counting, [10_000], { engine })).toEqual([10_000]);
  expect(() => through(counting, [10_001], { engine })).toThrow("switched over 10,000 times");
});

test("a deadline that has passed is due in 0 seconds", () => {
  const stored = { due: (values, at) => values[at] };
  const { due } = timingsOf([stored, undefined, stored]);
  expect([due([5, 1, 3]), due([5, 1, -3])]).toEqual([3, 0]);
});

test("a pair with no event neither starts a key nor keeps one from its deadline", () => {
  const lists = [[["a", 1]], ["a", "b"].map((key) => [key, undefined]), undefined];
  expect(timed(S.perKey(S.timeout(1)), 1, lists)).toEqual([undefined, [["a", true]], undefined]);
});
