import {
  always,
  and,
  check,
  eventually,
  implies,
  next,
  not,
  once,
  or,
  rule,
  since,
  until,
} from "molholes/logic";
import { expect, test } from "vitest";
import { range, thrown } from "../helpers/run.js";

const p = (t) => t.p;

test.each([
  [() => always(true), "always() expects a formula or a predicate, but got true"],
  [() => until(p), "until() expects a formula or a predicate, but got undefined"],
  [() => rule(p), "rule() expects a name"],
  [() => eventually(p, 5), "eventually() expects a record of options, but got 5"],
  [() => eventually(p, { second: 5 }), "second"],
  [() => eventually(p, {}), "a window with one of ticks and seconds"],
  [() => eventually(p, { ticks: 1, seconds: 1 }), "a window with one of ticks and seconds"],
  [() => always(p, { ticks: 1.5 }), "a whole number of ticks, 0 or more, but got 1.5"],
  [() => always(p, { seconds: -1 }), "a number of seconds, 0 or more, but got -1"],
  [() => always(p, { seconds: NaN }), "but got NaN"],
  [() => always(p, { seconds: "5" }), 'but got "5"'],
  [() => always(p, { ticks: [Infinity, Infinity] }), "but got Infinity"],
  [() => always(p, { ticks: [1] }), "a window of n or [low, high]"],
  [() => once(p, { ticks: [3, 2] }), "ends at or after its start, 3, but got 2"],
  [() => since(p, not(next(p))), "since() speaks of the past"],
])("a bad formula is refused: %s", (make, message) => {
  expect(thrown(make)).toMatchObject({ code: "invalid-argument", message: expect.stringContaining(message) });
});

test("a formula may be wide, or deep up to a limit", () => {
  const deep = (depth) => range(depth).reduce((f) => next(f), p);
  expect(
    check(
      deep(500),
      range(501).map((tick) => ({ p: tick < 500 })),
    ),
  ).toEqual({ verdict: "fails", tick: 500 });
  expect(check(and(...range(5000).map(() => eventually(p))), [{}, { p: true }])).toEqual({
    verdict: "holds",
  });
  expect(thrown(() => deep(501)).code).toBe("term-too-deep");
  expect(thrown(() => range(20).reduce((f) => or(f, f), p)).code).toBe("term-too-large");
});

test("and() of nothing is true, and or() of nothing false", () => {
  expect([and(), or()].map((f) => check(f, [{}]).verdict)).toEqual(["holds", "fails"]);
});

test.each([
  [async () => false, "a promise"],
  [() => always(p), "a formula"],
  [() => p, "a function"],
])("a predicate that returns a promise, function or formula is refused", (predicate, what) => {
  expect(() => check(always(predicate), [{}])).toThrow(`a predicate gave ${what}`);
});

test("a guard protects the predicates after it", () => {
  const safe = always(
    implies(
      (t) => t.order !== undefined,
      (t) => t.order.size > 0,
    ),
  );
  expect(check(safe, [{}, { order: { size: 1 } }])).toEqual({ verdict: "holds" });
});

test("its text has its predicates, windows and names", () => {
  const f = always(
    implies(
      p,
      until((t) => t.q, rule("done", p), { seconds: [1, 2] }),
    ),
    { ticks: 9 },
  );
  expect(String(f)).toBe('always(implies(p, until((t) => t.q, "done", { seconds: [1, 2] })), { ticks: 9 })');
});
