import fc from "fast-check";
import { arr, identity, scan } from "molholes";
import { always, equivalent, implies, next, verify } from "molholes/logic";
import { falsify } from "molholes/testing";
import { expect, test } from "vitest";
import { around, range } from "../helpers/run.js";
import { anything } from "./programs.js";

const CHANGED = {
  verdict: "unknown",
  report: expect.stringContaining("changed a value of input 'x' in place"),
};
const changing = (change) => around(arr((x) => void change(x)));

test.each([
  ["sorts an array", () => [3, 1, 2], (list) => list.sort((a, b) => a - b)],
  ["empties an array", () => [1], (list) => list.pop()],
  ["changes a field deep inside", () => ({ a: [{ n: 1 }] }), (x) => (x.a[0].n = 2)],
  ["adds a field", () => ({}), (x) => (x.seen = undefined)],
  ["changes a Map", () => new Map([[1, 1]]), (map) => map.set(1, 2)],
  ["changes a Set", () => new Set([1]), (set) => set.add(2)],
  ["changes a Date", () => new Date(0), (date) => date.setTime(1)],
  ["changes a typed array", () => new Uint8Array(2), (bytes) => bytes.fill(1)],
  ["changes a DataView", () => new DataView(new ArrayBuffer(1)), (view) => view.setUint8(0, 1)],
  ["changes an array and throws", () => [1], (list) => list.pop().x.y],
])("a callback that %s makes the verdict unknown", (_, make, change) => {
  expect(verify(changing(change), anything, { inputs: { x: [make()] } })).toMatchObject(CHANGED);
  expect(falsify(changing(change), anything, { inputs: { x: [make()] } })).toMatchObject(CHANGED);
  expect(falsify(changing(change), anything, { inputs: { x: fc.nat().map(make) } })).toMatchObject(CHANGED);
});

test("so do two programs of which the second undoes the change of the first", () => {
  const reversing = changing((list) => list.reverse());
  expect(equivalent(reversing, reversing, { inputs: { x: [[1, 2]] } })).toMatchObject(CHANGED);
});

test("so does a predicate that changes one", () => {
  expect(
    verify(
      around(identity()),
      always((t) => t.x.sort()[0] === 1),
      { inputs: { x: [[2, 1]] } },
    ),
  ).toMatchObject(CHANGED);
});

test.each([
  ["few", []],
  ["many", range(40).map(() => [])],
])("so does a change on a later tick, among %s listed objects", (_, others) => {
  const held = around(
    scan({ ticks: 0, list: undefined }, ({ ticks, list }, x) => {
      if (ticks === 70 && x === 0) list?.reverse();
      return { ticks: Math.min(ticks + 1, 71), list: ticks === 0 && x?.length === 2 ? x : list };
    }),
  );
  expect(verify(held, anything, { inputs: { x: [[1, 2], ...others, 0] } })).toMatchObject(CHANGED);
});

test("a copy may be sorted, and a getter may give a new object each time", () => {
  const least = around(arr(({ list }) => [...list].sort((a, b) => a - b)[0]));
  const x = [
    { list: [3, 1] },
    {
      get list() {
        return [2, 1];
      },
    },
  ];
  expect(
    verify(
      least,
      always((t) => t.y === 1),
      { inputs: { x } },
    ).verdict,
  ).toBe("proved");
});

test("equal parts of different listed values are different states, since === tells them apart", () => {
  const x = [{ user: { id: 1 } }, { user: { id: 1 } }];
  const previous = around(scan([], ([user], x) => [x.user, user]).pipe(arr(([, user]) => user)));
  const remembered = around(scan(undefined, (first, x) => first ?? x.user));
  expect(
    verify(
      previous,
      always((t) => t.y !== x[1].user),
      { inputs: { x } },
    ).verdict,
  ).toBe("refuted");
  expect(verify(remembered, anything, { inputs: { x } }).states).toBe(3);
});

test("a predicate that sorts an output in place cannot change the states that are searched", () => {
  const lastTwo = around(scan([], (list, x) => [...list.slice(-1), x]));
  // Sorting the state would make every list that follows a 2 start with it.
  const followsTwo = (t) => t.y.sort((a, b) => a - b).at(-1) === 2;
  const rule = always(implies(followsTwo, next(followsTwo)));
  expect(verify(lastTwo, rule, { inputs: { x: [1, 2] } }).verdict).toBe("unknown");
});

test("falsify gives no counterexample if a callback changes an input while it is being shrunk", () => {
  const x = fc.noBias(fc.nat()).map((n) => [n]);
  const changesZero = around(arr((list) => (list[0] === 0 ? list.pop() : list[0])));
  expect(
    falsify(
      changesZero,
      always((t) => t.y === 0),
      { inputs: { x } },
    ),
  ).toMatchObject(CHANGED);
});
