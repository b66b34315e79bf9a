// The paper's equations, under its labels. Two terms are equal if they give the same results and leave
// the same values in every internal.
import fc from "fast-check";
import {
  arr,
  assoc,
  first,
  fst,
  get,
  identity,
  loop,
  perm,
  sdup,
  set,
  unassoc,
  resources,
  input,
  output,
  program,
  dup,
  start,
} from "molholes";
import * as Y from "molholes/yampa";
import { describe, expect, test } from "vitest";
import { dice, Maker, shaped, values as lists } from "../helpers/random-terms.js";
import { through, thrown } from "../helpers/run.js";

const seq = (...terms) => terms.reduce((left, right) => left.pipe(right));
const v = "v";
const vv = [v, v];

/** Each law maps its free variables to the shape of its argument and its two sides. */
const arrowLaws = {
  arrowlaw1: ({ arr, a }) => [
    v,
    seq(
      arr((x) => x),
      a,
    ),
    a,
  ],
  arrowlaw2: ({ arr, a }) => [
    v,
    seq(
      a,
      arr((x) => x),
    ),
    a,
  ],
  arrowlaw3: ({ a, b, c }) => [v, a.pipe(b).pipe(c), a.pipe(b.pipe(c))],
  arrowlaw4: ({ arr, f, g }) => [v, arr((x) => g(f(x))), seq(arr(f), arr(g))],
  arrowlaw5: ({ first, a, fst }) => [vv, seq(first(a), fst), seq(fst, a)],
  arrowlaw6: ({ arr, first, a, f }, idf = arr(([x, y]) => [x, f(y)])) => [
    vv,
    seq(first(a), idf),
    seq(idf, first(a)),
  ],
  arrowlaw7: ({ first, a, assoc }) => [[vv, v], seq(first(first(a)), assoc), seq(assoc, first(a))],
  arrowlaw8: ({ arr, first, f }) => [vv, first(arr(f)), arr(([x, y]) => [f(x), y])],
  arrowlaw9: ({ first, a, b }) => [vv, first(seq(a, b)), seq(first(a), first(b))],
  arrowlooplaw1: ({ loop, first, a, on }, b = on(vv)) => [v, loop(1, seq(first(a), b)), seq(a, loop(1, b))],
  arrowlooplaw2: ({ loop, first, b, on }, a = on(vv)) => [v, loop(1, seq(a, first(b))), seq(loop(1, a), b)],
  arrowlooplaw3: ({ loop, assoc, unassoc, on }, a = on([vv, v])) => [
    v,
    loop(1, loop(2, a)),
    loop([1, 2], seq(unassoc, a, assoc)),
  ],
};

const resourceLaws = {
  rewriteafc1: ({ f, r }) => [v, seq(arr(f), get(r)), seq(get(r), first(arr(f)))],
  rewriteafc3: ({ r, on }, t = on(vv)) => [vv, first(seq(get(r), t)), seq(get(r), perm(), first(t))],
  rewriteafc5: ({ r, a }) => [vv, seq(first(a), get(r)), seq(first(seq(a, get(r))), perm())],
  rewriteafc8: ({ r, q }) => [v, seq(get(r), get(q)), seq(get(q), get(r), perm())],
  rewriteafc7: ({ r }) => [v, seq(get(r), get(r)), seq(get(r), sdup())],
  rewriteafc2: ({ f, r }) => [vv, seq(set(r), arr(f)), seq(first(arr(f)), set(r))],
  rewriteafc4: ({ r, on }, t = on(vv)) => [[vv, v], first(seq(t, set(r))), seq(first(t), perm(), set(r))],
  rewriteafc6: ({ r, a }) => [[vv, v], seq(set(r), first(a)), seq(perm(), first(seq(set(r), a)))],
  rewriteafc10: ({ r, q }) => [[vv, v], seq(set(r), set(q)), seq(perm(), set(q), set(r))],
  rewriteafc9: ({ r }) => [[vv, v], seq(set(r), set(r)), seq(fst(), set(r))],
  rewriteafc13: ({ r, q }) => [vv, seq(set(r), get(q)), seq(get(q), perm(), set(r))],
  rewriteafc11: ({ r }) => [vv, seq(set(r), get(r)), seq(sdup(), set(r))],
  rewriteafc12: ({ r }) => [v, seq(get(r), set(r)), identity()],
};

function molholes(maker) {
  const on = (shape) => maker.between(shape, shape);
  const plumbing = { fst: fst(), assoc: assoc(), unassoc: unassoc() };
  const [r, q] = maker.internals;
  const observe = (term, values) =>
    through(seq(term, ...maker.internals.map(get)), values, { engine: "reference" });
  return {
    arr,
    first,
    loop,
    ...plumbing,
    on,
    a: on(v),
    b: on(v),
    c: on(v),
    f: maker.fn(),
    g: maker.fn(),
    r,
    q,
    observe,
  };
}

function yampa(maker) {
  const on = (shape, depth = 3) =>
    [
      () => Y.arr(maker.fn(shape)),
      () => Y.loop(0, on([shape, v], depth - 1)),
      () => Y.comp(on(shape, depth - 1), on(shape, depth - 1)),
      () => (shape === v ? Y.arr(maker.fn()) : Y.first(on(shape[0], depth - 1))),
    ][depth > 0 ? maker.roll(4) : 0]();
  const plumbing = {
    fst: Y.arr(([x]) => x),
    assoc: Y.arr(([[x, y], z]) => [x, [y, z]]),
    unassoc: Y.arr(([x, [y, z]]) => [[x, y], z]),
  };
  return {
    ...Y,
    ...plumbing,
    on,
    a: on(v),
    b: on(v),
    c: on(v),
    f: maker.fn(),
    g: maker.fn(),
    observe: (sf, values) => [...Y.run(sf, values)],
  };
}

const holds = (language, law) =>
  fc.property(dice, lists, (rolls, list) => {
    const variables = language(new Maker(rolls));
    const [shape, left, right] = law(variables);
    const values = shaped(shape, list);
    expect(variables.observe(left, values)).toStrictEqual(variables.observe(right, values));
  });

test.each(Object.entries({ ...arrowLaws, ...resourceLaws }))("Molholes: %s", (_, law) => {
  fc.assert(holds(molholes, law));
});

test.each(Object.entries(arrowLaws))("YampaCore: %s", (_, law) => {
  fc.assert(holds(yampa, law));
});

test("YampaCore: a term equals its normal form", () => {
  fc.assert(holds(yampa, ({ on }, sf = on([vv, v], 5)) => [[vv, v], sf, Y.normalize(sf)]));
});

describe("side conditions", () => {
  test.each(["rewriteafc10", "rewriteafc13"])("%s fails if its two resources are one", (name) => {
    const law = (variables) => resourceLaws[name]({ ...variables, q: variables.r });
    expect(fc.check(holds(molholes, law)).errorInstance.name).toBe("AssertionError");
  });

  const io = resources({ i: input(), j: input(), o: output(), p: output(), result: output() });

  /** A program around one side of a law, which declares the inputs and outputs that the side uses. */
  function close(term, shape, used) {
    const count = (part, next) => (part === v ? next() : part.map((inner) => count(inner, next)));
    const argument = arr((_, n = 0) => count(shape, () => ++n));
    const declared = Object.fromEntries([...used, io.result].map((r) => [r.name, r]));
    return program(declared, seq(argument, term, dup(), set(io.result)));
  }

  test.each([
    ["rewriteafc1", [io.i]],
    ["rewriteafc3", [io.i]],
    ["rewriteafc5", [io.i]],
    ["rewriteafc8", [io.i, io.j]],
    ["rewriteafc2", [io.o]],
    ["rewriteafc4", [io.o]],
    ["rewriteafc6", [io.o]],
    ["rewriteafc10", [io.o, io.p]],
    ["rewriteafc13", [io.o, io.i]],
  ])("%s holds for inputs and outputs too", (name, [r, q]) => {
    fc.assert(
      fc.property(dice, (rolls) => {
        const [shape, ...sides] = resourceLaws[name]({ ...molholes(new Maker(rolls)), r, q });
        const [left, right] = sides.map((side) =>
          start(close(side, shape, q ? [r, q] : [r]), { engine: "reference" }),
        );
        for (const i of [7, 8]) expect(left.step({ i, j: -i })).toStrictEqual(right.step({ i, j: -i }));
      }),
    );
  });

  test.each([
    ["rewriteafc7", io.i, "read-twice"],
    ["rewriteafc9", io.o, "written-twice"],
    ["rewriteafc11", io.o, "reads-output"],
    ["rewriteafc12", io.i, "writes-input"],
  ])("%s is for internals only", (name, r, code) => {
    const [shape, left] = resourceLaws[name]({ r });
    expect(thrown(() => close(left, shape, [r])).faults).toMatchObject([{ code }]);
  });
});
