import { arr, comp, dup, first, fst, identity, proc, scan, show } from "molholes";
import { describe, expect, test } from "vitest";
import { engines, range, through, thrown } from "../helpers/run.js";

const STAGES = 50_000;
const increment = arr((x) => x + 1);
const counter = scan(0, (count) => count + 1);
const nest = (wrap, core = identity()) => range(STAGES).reduce((term) => wrap(term), core);

const shapes = [
  ["to the left", () => nest((term) => term.pipe(increment)), [STAGES, STAGES]],
  ["to the right", () => nest((term) => comp(increment, term)), [STAGES, STAGES]],
  ["with state", () => nest((term) => term.pipe(counter)), [1, 2]],
  ["under first", () => nest((term) => dup().pipe(first(term)).pipe(fst()), counter), [1, 2]],
  [
    "under feed",
    () =>
      nest(
        (term) =>
          proc()
            .feed("y", term, (e) => e.arg)
            .returns((e) => e.y),
        counter,
      ),
    [1, 2],
  ],
  [
    "in one proc",
    () =>
      range(STAGES)
        .reduce((p, i) => p.let(`v${i}`, (e) => (e[`v${i - 1}`] ?? 0) + 1), proc())
        .returns((e) => e[`v${STAGES - 1}`]),
    [STAGES, STAGES],
  ],
];

describe.each(shapes)("50,000 stages %s", (_, build, wanted) => {
  test.each(engines)("run on %s", (engine) => {
    expect(through(build(), [0, 0], { engine })).toEqual(wanted);
  });

  test("show", () => {
    expect(show(build()).split("arr").length).toBeGreaterThan(STAGES);
  });
});

test("a term whose shared parts make it exponentially large is refused", () => {
  const error = thrown(() => range(40).reduce((term) => term.pipe(term), increment));
  expect(error).toMatchObject({ code: "term-too-large", message: expect.stringContaining("1,000,000") });
});
