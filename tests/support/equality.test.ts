// The rules of docs/equality.md: what `firstDifference` takes as equal, and when `equivalent` can be sure.
import { arr, firstDifference } from "molholes";
import { expect, test } from "vitest";
import { around } from "../helpers/run.js";
import { areEqual, verdictOn } from "../helpers/stored-ways.js";

const withFields = Object.assign;
const withHidden = (object, key, value) => Object.defineProperty(object, key, { value });
const key = Symbol("key");

class Point {
  constructor(x) {
    this.x = x;
  }
  // In this comment, this is no value.
  moveBy(dx) {
    this.x += dx;
    return this;
  }
}
class Frozen {
  constructor(fields) {
    Object.assign(this, fields);
    Object.freeze(this);
  }
}
class HttpError extends Error {
  constructor(status) {
    super("same");
    Error.captureStackTrace(this, HttpError);
    this.status = status;
  }
}
class Stack extends Array {}
class Table extends Map {}
class Tagged {
  constructor(n) {
    this.n = n;
  }
  get [Symbol.toStringTag]() {
    return "Tagged";
  }
}
class Empty {}
class Lookup {
  constructor(n) {
    this.table = new Map([["n", n]]);
  }
  read() {
    return this.table.get("n");
  }
}

/** Each gives a different value for 1 and for 2, and nothing in it is hidden. */
const visible = {
  "a class with public fields": (n) => new Point(n),
  "a class that assigns and freezes": (n) => new Frozen({ n }),
  "a class with its own tag": (n) => new Tagged(n),
  "a class that reads its own Map": (n) => new Lookup(n),
  "a class with no members": (n) => (n === 1 ? new Empty() : {}),
  "a subclass of Error": (n) => new HttpError(n),
  "a subclass of Array": (n) => Stack.of(n),
  "a subclass of Map": (n) => new Table([[1, n]]),
  "a symbol key": (n) => ({ [key]: n }),
  "inherited data": (n) => Object.create({ n }),
  "a null prototype": (n) => (n === 1 ? {} : Object.create(null)),
  "another key": (n) => ({ [`k${n}`]: undefined }),
  "an added key": (n) => (n === 1 ? { a: 1 } : { a: 1, b: undefined }),
  "another field of an instance": (n) => withFields(new Point(0), { [`k${n}`]: 0 }),
  "a hidden field of an instance": (n) => withHidden(new Point(0), "n", n),
  "a field of a typed array": (n) => withFields(Uint8Array.of(1), { n }),
  "the size of a Set": (n) => new Set([1, n]),
  "the order of a Set": (n) => new Set([n, 3 - n]),
  "an invalid date": (n) => new Date(n === 1 ? NaN : 0),
  "a DOMException": (n) => new DOMException("same", `Name${n}`),
  "an error's code": (n) => withFields(new Error("same"), { code: n }),
  "a SharedArrayBuffer": (n) => new Uint8Array(new SharedArrayBuffer(1)).fill(n).buffer,
  "a boxed symbol": (n) => Object(Symbol.for(`${n}`)),
  "a symbol": (n) => Symbol.for(`${n}`),
  "a symbol against null": (n) => (n === 1 ? key : null),
  "one function": (n) => ({ n, round: Math.round }),
  "a function against a number": (n) => (n === 1 ? Math.round : 1),
  "a number against a string": (n) => (n === 1 ? 1 : "1"),
  "a cycle": (n) => {
    const ring = { n };
    return withFields(ring, { next: [ring] });
  },
};

test.each(Object.entries(visible))("%s is compared with certainty", (_, make) => {
  expect([areEqual(make(1), make(1)), areEqual(make(1), make(2)), areEqual(make(2), make(1))]).toEqual([
    true,
    false,
    false,
  ]);
  const [one, two] = [() => make(1), () => make(2)];
  expect([verdictOn(one, one), verdictOn(one, two)]).toEqual(["proved", "refuted"]);
});

test("the order of fields and the sign of zero do not count", () => {
  expect([areEqual({ a: 1, b: 0 }, { b: -0, a: 1 }), areEqual([NaN], [NaN])]).toEqual([true, true]);
});

test.each([
  [1, 1.5, true],
  [1, 1.75, false],
  [1.75, 1, false],
  [[{ n: 1 }], [{ n: 1.5 }], true],
  [[1], [1, 1], false],
  [Array(1), Array(2), false],
])("a tolerance applies to numbers at any depth, and not to lengths (%#)", (a, b, isEqual) => {
  const tolerance = Array.isArray(a) && a.length !== b.length ? 5 : 0.5;
  const found = firstDifference(around(arr(() => a)), around(arr(() => b)), [{ x: 0 }], { tolerance });
  expect(found === undefined).toBe(isEqual);
});

test("firstDifference refuses an extra argument", () => {
  const p = around(arr((x) => x));
  expect(() => firstDifference(p, p, [], {}, {})).toThrow("firstDifference() takes at most 4 arguments");
});
