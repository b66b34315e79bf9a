// States that a callback can tell apart must never be merged, and those that are equal by value must be.
import fc from "fast-check";
import { input, output, proc, program, resources, scan } from "molholes";
import { always, verify } from "molholes/logic";
import { expect, test } from "vitest";
import { z } from "zod";
import { around, range } from "../helpers/run.js";

/** A program that goes through these states in turn, each one new, and then starts again. */
function statesOf(...makers) {
  const places = new Map();
  const made = (index) => {
    const state = [makers[index % makers.length]()];
    places.set(state, index);
    return state;
  };
  const machine = around(scan(made(0), (state) => made(places.get(state) + 1)));
  const { verdict, states } = verify(
    machine,
    always(() => true),
    { inputs: { x: [0] }, maxStates: 100 },
  );
  return verdict === "proved" ? states : verdict;
}

const ring = (length) => {
  const nodes = range(length).map(() => ({ next: undefined }));
  nodes.forEach((node, index) => (node.next = nodes[(index + 1) % length]));
  return nodes[0];
};
const [s1, s2] = [Symbol("s"), Symbol("s")];
const twice = (value) => [value, value];

test.each([
  [() => 0, () => -0],
  [() => 1, () => "1"],
  [() => 1, () => 1n],
  [() => NaN, () => null],
  [() => undefined, () => null],
  [() => 2 ** 30, () => -(2 ** 30)],
  [() => 2 ** 32, () => 2 ** 33],
  [() => 0.3, () => 0.1 + 0.2],
  [() => s1, () => s2],
  [() => ({ a: 1, b: 2 }), () => ({ b: 2, a: 1 })],
  [() => ({ a: undefined }), () => ({})],
  [() => ({ [s1]: 1 }), () => ({ [s1]: 2 })],
  [() => ({ a: 1 }), () => Object.defineProperty({}, "a", { value: 1 })],
  [() => ({}), () => Object.create(null)],
  [() => ({}), () => []],
  [() => [[1], 2], () => [[1, 2]]],
  [() => [[], [[]]], () => [[[]], []]],
  [() => [undefined], () => Object.assign([], { length: 1 })],
  [() => Object.assign([1], { extra: 1 }), () => Object.assign([1], { extra: 2 })],
  [() => twice({}), () => [{}, {}]],
  [() => ring(1), () => ring(2)],
  [() => new Set([1, 2]), () => new Set([2, 1])],
  [() => new Set([1]), () => [1]],
  [() => new Map([[1, [2]]]), () => new Map([[1, 2]])],
  [() => new Map([[{ a: 1 }, 0]]), () => new Map([[{ a: 2 }, 0]])],
  [() => new Date(0), () => new Date(1)],
  [() => /a/g, () => Object.assign(/a/g, { lastIndex: 1 })],
  [() => Uint8Array.of(1), () => Int8Array.of(1)],
  [() => Float64Array.of(0), () => Float64Array.of(-0)],
  [() => Uint8Array.of(1, 2).subarray(1), () => Uint8Array.of(2)],
  [() => Uint8Array.of(1), () => Object.assign(Uint8Array.of(1), { extra: 1 })],
  [() => Buffer.from("a"), () => Buffer.from("b")],
  [() => new URL("https://example.com/a"), () => new URL("https://example.com/b")],
  [() => new Error("a"), () => new TypeError("a")],
  [() => new Error("a", { cause: 1 }), () => new Error("a", { cause: 2 })],
])("%s and %s are two states", (first, second) => {
  expect(statesOf(first, second)).toBe(2);
});

test("a copy of any plain data is the same state", () => {
  const all = {
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withSparseArray: true,
  };
  fc.assert(
    fc.property(fc.anything(all), (value) => {
      expect(statesOf(() => structuredClone(value))).toBe(1);
    }),
  );
});

test("data of any depth stays off the call stack", () => {
  expect(statesOf(() => range(50_000).reduce((inner) => ({ inner }), {}))).toBe(1);
});

class Hidden {
  #count = 0;
  bump() {
    this.#count++;
    return this;
  }
  with(count) {
    const next = new Hidden();
    next.#count = this.#count + count;
    return next;
  }
  get count() {
    return this.#count;
  }
}

const judge = (term, isSound, x = [0]) =>
  verify(
    around(term),
    always((t) => isSound(t.y)),
    { inputs: { x }, maxStates: 1000 },
  );

test("a program whose state may hide something is never proved, but can be refuted", () => {
  const mutated = judge(
    scan(new Hidden(), (state) => state.bump()),
    (y) => y.count < 50,
  );
  expect(mutated).toMatchObject({
    verdict: "unknown",
    report: expect.stringContaining("state 'scan' holds a function or a class instance"),
  });
  expect(
    judge(
      scan(new Hidden(), (state) => state.with(1)),
      (y) => y.count < 50,
    ).trace,
  ).toHaveLength(50);
  expect(
    judge(
      scan(
        () => 0,
        (count) => () => count() + 1,
      ),
      (y) => y() < 50,
    ).trace,
  ).toHaveLength(50);
  expect(
    judge(
      scan(new WeakMap(), (state) => state),
      () => true,
    ).verdict,
  ).toBe("unknown");
});

test("listed values keep their identity, so they may be anything", () => {
  const [a, b] = [{}, {}];
  const changes = scan({ last: a, count: 0 }, ({ last, count }, x) => ({
    last: x,
    count: last === b && x === b ? 1 : count,
  }));
  expect(judge(changes, (y) => y.count === 0, [a, b]).verdict).toBe("refuted");
  expect(
    judge(
      scan(undefined, (_, x) => x),
      () => true,
      [new Hidden(), Math.max],
    ).verdict,
  ).toBe("proved");
});

test("a schema makes its object anew on each tick", () => {
  const io = resources({ x: input(z.object({})), y: output() });
  const isSame = scan([], ([last], x) => [x, last === x]);
  const machine = program(
    io,
    proc()
      .read(io.x)
      .feed("seen", isSame, ({ x }) => x)
      .write(io.y, ({ seen }) => seen[1]),
  );
  expect(
    verify(
      machine,
      always((t) => !t.y),
      { inputs: { x: [{}] } },
    ).verdict,
  ).toBe("proved");
});

test("callbacks that are not pure are found out", () => {
  const inPlace = scan({ count: 0 }, (state) => Object.assign(state, { count: (state.count + 1) % 2 }));
  const appends = scan([], (list) => (list.length === 0 && list.push(1), list));
  let calls = 0;
  const outside = scan(0, () => calls++ % 2);
  for (const term of [inPlace, appends, outside]) expect(judge(term, () => true).verdict).toBe("unknown");
  expect(
    judge(
      scan([], (list) => (list.length === 0 && list.push(1), list)),
      () => true,
    ).report,
  ).toContain("in place");
});
