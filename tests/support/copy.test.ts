// A stored value comes back as it went in, or is refused. Node's strict equality decides what came back.
import fc from "fast-check";
import { arr, identity, run } from "molholes";
import { parseSnapshot, replay, stringifySnapshot } from "molholes/host";
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { runInNewContext, runInThisContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { around, engines, range, thrown } from "../helpers/run.js";
import { inputs, keeping, SAVED_AFTER } from "../helpers/stored-values.js";
import { allBut, areEqual, recordingOf, restored, snapshotOf, ways } from "../helpers/stored-ways.js";

const withFields = Object.assign;
const sparse = (length, at) => withFields([], { length, [at]: 1 });
const bytes = (...values) => Uint8Array.from(values).buffer;

/** Each kind of value, as a function that gives a different one for 1 and for 2. */
const kinds = {
  Buffer: (n) => Buffer.from(`2${n}.5`),
  URL: (n) => new URL(`https://user@example.com/a?b=c#${n}`),
  "URL with a field": (n) => withFields(new URL("about:blank"), { n }),
  URLSearchParams: (n) => new URLSearchParams(`a=1&a=${n}`),
  "error message": (n) => new Error(`number ${n}`),
  "error class": (n) => new (n === 1 ? TypeError : RangeError)("same"),
  "error fields": (n) => withFields(new Error("same"), { code: n, name: "Custom" }),
  "error cause": (n) => new Error("same", { cause: new SyntaxError("inner", { cause: Buffer.of(n) }) }),
  "assigned cause": (n) => withFields(new Error(), { cause: n }),
  AggregateError: (n) => new AggregateError([new Error(`${n}`)]),
  "system error": (n) => thrown(() => readFileSync(`tests/absent-${n}`)),
  "boxed number": (n) => Object(n),
  "boxed string": (n) => [Object(`URL${n}`), "about:blank"],
  "boxed boolean": (n) => Object(n === 1),
  "boxed bigint": (n) => Object(BigInt(n)),
  RegExp: (n) => new RegExp("a/b", n === 1 ? "gu" : "g"),
  "array with fields": (n) => /(b)/.exec(n === 1 ? "ab" : "ba"),
  hole: (n) => (n === 1 ? sparse(2, 1) : [undefined, 1]),
  "hole and field": (n) => withFields(sparse(2, 1), { n }),
  "holes at the end": (n) => sparse(n + 1, 0),
  "huge sparse array": (n) => sparse(2 ** 32 - 1, n * 1e9),
  "inside collections": (n) => new Map([[new URL("about:blank"), new Set([Buffer.of(n)])]]),
  ArrayBuffer: (n) => bytes(1, n),
  DataView: (n) => new DataView(bytes(0, 1, 2, 3), n, 2),
  "typed view": (n) => new Int16Array(bytes(0, 0, 1, 0, 2, 0), 2 * n, 1),
  "typed class": (n) => (n === 1 ? Buffer.of(7) : Uint8Array.of(7)),
  "__proto__ key": (n) => JSON.parse(`{"__proto__":{"n":${n}}}`),
  "__proto__ key beside NaN": (n) => withFields(JSON.parse(`{"__proto__":${n}}`), { odd: NaN }),
  "keys of Object": (n) => ({ constructor: n, toJSON: 1, toString: 2, length: 3 }),
  getter: (n) => Object.defineProperty({}, "n", { get: () => n, enumerable: true }),
  "items that are undefined": (n) => [undefined, n, undefined],
  "hidden error field": (n) => Object.defineProperty(new Error("same"), "status", { value: n }),
  "lone surrogate": (n) => `\uD800${n}`,
};

describe.each(Object.entries(kinds))("%s", (_, make) => {
  test("comes back as it went in", async () => {
    for (const [, way] of allBut()) assert.deepEqual(await way(make(1)), make(1));
  });

  test("equals a value made in the same way, and no other", async () => {
    expect([areEqual(make(1), make(1)), areEqual(make(1), make(2))]).toEqual([true, false]);
    const other = around(arr(() => make(2)));
    expect((await replay(other, recordingOf(make(1)))).difference.tick).toBe(0);
  });
});

test("any mixture of kinds comes back", async () => {
  const leaf = fc.tuple(
    fc.constantFrom(...Object.keys(kinds).filter((kind) => !kind.startsWith("huge"))),
    fc.constantFrom(1, 2),
  );
  const mixture = fc.anything({
    values: [leaf.map(([kind, n]) => kinds[kind](n)), fc.constantFrom(NaN, undefined, null, 1n, "a", 2)],
    withMap: true,
    withSet: true,
    maxDepth: 3,
  });
  await fc.assert(
    fc.asyncProperty(mixture, async (value) => {
      for (const [, way] of allBut("recording", "header")) assert.deepEqual(way(value), value);
      assert.deepEqual(await ways.recording([value]), [value]);
    }),
  );
});

test.each(allBut())("sharing, cycles, stacks and invalid dates survive by %s", async (_, way) => {
  for (const extra of [1, new URL("about:blank")]) {
    const [shared, buffer] = [{ n: 1 }, bytes(1, 2)];
    const plain = await way({ extra, shared, again: shared });
    expect(plain.shared).toBe(plain.again);
    const views = await way([extra, new Uint8Array(buffer, 1), new DataView(buffer), new Date(NaN)]);
    expect([views[1].buffer === views[2].buffer, views[3].getTime()]).toEqual([true, NaN]);
  }
  const error = new Error("loop");
  error.cause = new Map([[error, error]]);
  const back = await way(error);
  expect([back === error, back.cause.get(back) === back, back.stack]).toEqual([false, true, error.stack]);
});

test.each(allBut("clone"))("what structuredClone drops survives by %s", async (_, way) => {
  for (const bare of [() => Object.create(null), () => new Date(5), () => new Map([[1, 2]]), () => /a/g]) {
    const [one, two] = [1, 2].map((n) => withFields(bare(), { n }));
    assert.deepEqual(await way(one), one);
    expect(areEqual(one, two)).toBe(false);
  }
  expect((await way(withFields(/a/g, { lastIndex: 3 }))).lastIndex).toBe(3);
  let list = await way(range(12_000).reduce((next, n) => ({ n, next }), null));
  let length = 0;
  for (; list; list = list.next) length += Number(list.n === 11_999 - length);
  expect(length).toBe(12_000);
});

test.each(allBut())("values of another realm are stored by %s", async (_, way) => {
  const source =
    "({ list: [1], map: new Map([[1, new Date(2)]]), error: new TypeError('no'), bytes: Uint8Array.of(3) })";
  const [foreign, own] = [runInNewContext(source), runInThisContext(source)];
  assert.deepEqual({ ...(await way(foreign)) }, own);
  expect([areEqual(foreign, own), areEqual(foreign, runInNewContext(source.replace("2", "5")))]).toEqual([
    true,
    false,
  ]);
});

test.each(allBut())("the fields of an error stay enumerable, or not, by %s", async (_, way) => {
  const error = Object.defineProperty(withFields(new Error("no", { cause: 1 }), { code: 7 }), "status", {
    value: 404,
  });
  const back = await way(error);
  expect([Object.keys(back), back.status, back.cause]).toEqual([["code"], 404, 1]);
  expect(Object.getOwnPropertyDescriptor(back, "status")).toMatchObject({
    writable: true,
    configurable: true,
  });
  const bare = await way(new Error("no"));
  expect(Reflect.ownKeys(bare)).toEqual(["stack", "message"]);
});

test("a snapshot shares no array, buffer or date with the machine, and a buffer stays resizable", () => {
  const value = {
    list: [[1]],
    buffer: new ArrayBuffer(2, { maxByteLength: 8 }),
    bytes: bytes(1),
    date: new Date(1),
  };
  const back = ways.snapshot(value);
  for (const key of Object.keys(value)) expect(back[key]).not.toBe(value[key]);
  expect(back.list[0]).not.toBe(value.list[0]);
  expect(back.buffer.maxByteLength).toBe(8);
});

test("a refusal names the state, and then the path from it", () => {
  expect(thrown(() => snapshotOf([{ f() {} }])).message).toBe(
    "state 'last/delay' cannot be saved: .last/delay.0.f is a Function",
  );
});

test("a Buffer is stored without the rest of its pool, and shares nothing with the machine", () => {
  const [secret, chunk] = [Buffer.from("secret"), Buffer.from("a")];
  expect(secret.buffer).toBe(chunk.buffer);
  const snapshot = snapshotOf(chunk);
  chunk.fill(0);
  restored(snapshot).fill(0);
  expect([restored(snapshot).toString(), stringifySnapshot(snapshot).length < 400]).toEqual(["a", true]);
});

test("a snapshot that holds a real error or URL, as an edited one may, loads", () => {
  const value = [new Error("old"), new URL("about:blank")];
  const snapshot = { ...snapshotOf(0), state: { "last/delay": value } };
  assert.deepEqual(
    [restored(snapshot), restored(parseSnapshot(stringifySnapshot(snapshot)))],
    [value, value],
  );
});

test("a snapshot's text survives a change of code page", () => {
  for (const value of ["é€😀", new Set(["\\é"]), new Error("é")]) {
    const resaved = Buffer.from(stringifySnapshot(snapshotOf(value)), "latin1").toString("utf8");
    assert.deepEqual(restored(parseSnapshot(resaved)), value);
  }
});

test("Node's own errors keep their class and code", () => {
  const error = thrown(() => Buffer.alloc(-1));
  expect(ways.text(error)).toBeInstanceOf(RangeError);
  expect(ways.text(error).code).toBe("ERR_OUT_OF_RANGE");
});

class Money {
  #cents;
  currency = "EUR";
  constructor(cents) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}

class Point {
  constructor(x) {
    this.x = x;
  }
}

class HttpError extends Error {}
class Stack extends Array {}
const tagged = {
  Set: class {
    get [Symbol.toStringTag]() {
      return "Set";
    }
  },
};
const impostors = { Map: class {}, SyntaxError: class extends Error {}, URL: class extends URL {} };

test.each([
  [() => 1, "Function"],
  [withFields([1], { [Symbol("key")]: 1 }), "Symbol"],
  [withFields(new Map(), { [Symbol("key")]: 1 }), "Symbol"],
  [new (class Deadline extends Date {})(5), "Deadline"],
  [new tagged.Set(), "Set"],
  [new impostors.SyntaxError(), "SyntaxError"],
  [new impostors.URL("about:blank"), "URL"],
  [runInNewContext("new (class Map { #size = 1 })"), "Map"],
  [new WebAssembly.RuntimeError("trap"), "RuntimeError"],
  [new DOMException("no"), "DOMException"],
  [identity(), "\\w+"],
  [Symbol("s"), "Symbol"],
  [{ [Symbol("key")]: 1 }, "Symbol"],
  [new Point(1), "Point"],
  [new Money(1), "Money"],
  [new HttpError("no"), "HttpError"],
  [Stack.of(1), "Stack"],
  [new impostors.Map(), "Map"],
  [Object.create({ inherited: 1 }), "Object"],
  [new WeakMap(), "WeakMap"],
  [Promise.resolve(), "Promise"],
  [new Headers(), "Headers"],
  [new Int32Array(new SharedArrayBuffer(4)), "SharedArrayBuffer"],
  [new Set([() => 1]), "Function"],
  [runInNewContext("new (class Foreign {})"), "Foreign"],
])("what cannot be kept is refused by name and place (%#)", (value, kind) => {
  const places = { ".list.1.cause": { list: [0, new Error("outer", { cause: value })] }, ".a": { a: value } };
  for (const [place, given] of Object.entries(places)) {
    const problem = new RegExp(`${place} is a _?${kind}$`);
    expect(thrown(() => snapshotOf(given))).toMatchObject({
      code: "snapshot-unsavable",
      message: expect.stringMatching(problem),
    });
    const error = thrown(() => recordingOf(given));
    expect(error).toMatchObject({ code: "recording-unsavable", message: expect.stringMatching(problem) });
    expect(error.message).toContain("line 2 of the recording cannot hold the inputs: .x.");
  }
});

describe.each(engines)("as stored by another process, on %s", (engine) => {
  const stored = (name) => readFileSync(`tests/fixtures/stored/${name}`, "utf8");

  test("the snapshot resumes", () => {
    const snapshot = parseSnapshot(stored("values-snapshot-v1.json"));
    assert.deepEqual(
      [...run(keeping, inputs.slice(SAVED_AFTER), { engine, snapshot })],
      [...run(keeping, inputs)].slice(SAVED_AFTER),
    );
  });

  test("an error with the hidden fields of Bun comes back", () => {
    const error = restored(parseSnapshot(stored("bun-error-snapshot-v1.json")));
    expect([error.message, error.line, Object.keys(error)]).toEqual(["jam", 3, ["code"]]);
  });

  test("the recording replays", async () => {
    expect(await replay(keeping, stored("values-recording-v1.jsonl"), { engine })).toEqual({
      ticks: inputs.length - SAVED_AFTER,
    });
  });
});
