// Built-in objects as test runners and other JavaScript hosts make them. Each must be stored, compared and used as a
// state of `verify` like Node's own.
import FakeTimers from "@sinonjs/fake-timers";
import { JSDOM } from "jsdom";
import { arr, delay, identity, scan, start } from "molholes";
import { replay, stringifySnapshot } from "molholes/host";
import { always, verify } from "molholes/logic";
import { mock } from "node:test";
import { runInNewContext } from "node:vm";
import { afterEach, describe, expect, test, vi } from "vitest";
import { around } from "../helpers/run.js";
import { allBut, areEqual, recordingOf, snapshotOf, verdictOn, ways } from "../helpers/stored-ways.js";

afterEach(() => vi.unstubAllGlobals());

/** How many states `verify` finds in a program that keeps a new value, made from its last input. */
function statesWith(make) {
  const result = verify(
    around(scan(null, (_, x) => make(x))),
    always(() => true),
    { inputs: { x: [1, 2] } },
  );
  return result.verdict === "proved" ? result.states : result.report;
}
const PLAIN_STATES = statesWith((n) => n);

/** `make` gives a different value for 1 and for 2, and `read` gives the number back. */
async function expectOrdinary(make, read) {
  for (const [, way] of allBut()) expect(read(await way(make(1)))).toBe(1);
  expect(await replay(around(arr(() => make(1))), recordingOf(make(1)))).toEqual({ ticks: 1 });
  const [one, two] = [() => make(1), () => make(2)];
  expect([verdictOn(one, one), verdictOn(one, two)]).toEqual(["proved", "refuted"]);
  expect(statesWith(make)).toBe(PLAIN_STATES);
}

/** Each replaces the global `Date`, and gives a function that puts the real one back. */
const fakes = {
  "sinon and Jest"() {
    const clock = FakeTimers.install({ toFake: ["Date"] });
    return () => clock.uninstall();
  },
  "vi.useFakeTimers": () => (vi.useFakeTimers({ toFake: ["Date"] }), vi.useRealTimers),
  "vi.setSystemTime": () => (vi.setSystemTime(0), vi.useRealTimers),
  "node:test": () => (mock.timers.enable({ apis: ["Date"] }), () => mock.timers.reset()),
};

describe.each(Object.entries(fakes))("the Date of %s", (_, install) => {
  const RealDate = Date;
  const texts = (date) => [date, withField(date), [date, new URL("about:blank")]].map(textOf);
  const withField = (date) => Object.assign(new date.constructor(date), { zone: "UTC" });
  const textOf = (value) => stringifySnapshot(snapshotOf(value));

  test("is an ordinary date while it is installed, and so is the real one", async ({ onTestFinished }) => {
    const expected = texts(new Date(5));
    onTestFinished(install());
    expect(Date).not.toBe(RealDate);
    for (const Class of [Date, RealDate]) {
      await expectOrdinary((n) => new Class(n), Number);
      expect(texts(new Class(5))).toEqual(expected);
    }
    expect(
      verdictOn(
        () => new Date(5),
        () => new RealDate(5),
      ),
    ).toBe("proved");
  });

  test("is an ordinary date afterwards", async () => {
    const uninstall = install();
    const FakeDate = Date;
    const [date, snapshot] = [new Date(5), ways.snapshot(new Date(5))];
    uninstall();
    expect([areEqual(date, new Date(5)), textOf(snapshot)]).toEqual([true, textOf(new Date(5))]);
    if (FakeDate.prototype !== Date.prototype) await expectOrdinary((n) => new FakeDate(n), Number);
  });

  test("as an initial value gives the shape of a date", ({ onTestFinished }) => {
    onTestFinished(install());
    expect(Object.values(start(around(delay(new Date(5)))).snapshot().shapes)).toEqual(["Date"]);
  });
});

test("a program's own subclass of a fake Date is still refused", ({ onTestFinished }) => {
  onTestFinished(fakes["sinon and Jest"]());
  expect(() => snapshotOf(new (class Deadline extends Date {})(5))).toThrow("is a Deadline");
});

test.each([
  ["({ n })", (value) => value.n],
  ["[n]", (value) => value[0]],
  ["new Date(n)", Number],
  ["new Map([[0, n]])", (value) => value.get(0)],
  ["new Set([n])", (value) => [...value][0]],
  ["RegExp(n)", (value) => Number(value.source)],
  ["Object(n)", Number],
  ["Uint8Array.of(n)", (value) => value[0]],
  ["Uint8Array.of(n).buffer", (value) => new Uint8Array(value)[0]],
  ["new TypeError(n)", (value) => Number(value.message)],
])("%s of another realm is ordinary, without structuredClone", async (source, read) => {
  const make = runInNewContext(`(n) => ${source}`);
  const clone = structuredClone;
  vi.stubGlobal("structuredClone", undefined);
  expect(read(ways.text(make(1)))).toBe(1);
  vi.stubGlobal("structuredClone", clone);
  await expectOrdinary(make, read);
});

describe("URLs", () => {
  const { window } = new JSDOM();
  const brand = Symbol("webidl.brand");
  const hosts = {
    "jsdom's": (Class, text) => new window[Class](text),
    "Deno's": (Class, text) =>
      Object.assign(new globalThis[Class](text), { [brand]: { changes: Math.random() } }),
  };

  test.each(Object.entries(hosts))("%s are ordinary", async (_, create) => {
    await expectOrdinary(
      (n) => create("URL", `http://a/?n=${n}`),
      (url) => Number(url.searchParams.get("n")),
    );
    await expectOrdinary(
      (n) => create("URLSearchParams", `n=${n}`),
      (query) => Number(query.get("n")),
    );
    expect(areEqual(create("URL", "http://a/"), new URL("http://a/"))).toBe(true);
  });

  test("Node's are ordinary while the global class is jsdom's", async () => {
    const NodeUrl = URL;
    vi.stubGlobal("URL", window.URL);
    await expectOrdinary(
      (n) => new NodeUrl(`http://a:${n}`),
      (url) => Number(url.port),
    );
  });

  test("jsdom's DOMException is compared like an error, and its other objects are not looked into", () => {
    const [one, two] = [1, 2].map((n) => () => new window.DOMException("same", `Name${n}`));
    expect([verdictOn(one, one), verdictOn(one, two)]).toEqual(["proved", "refuted"]);
    const blob = () => new window.Blob(["a"]);
    expect(verdictOn(blob, blob)).toBe("unknown");
  });
});

describe.each([
  ["Bun", ["originalLine", "originalColumn", "line", "column", "sourceURL"]],
  ["Firefox", ["fileName", "lineNumber", "columnNumber"]],
])("the position that %s puts on an error", (_, keys) => {
  const madeAt = (place, message) =>
    keys.reduce(
      (error, key) => Object.defineProperty(error, key, { value: place, writable: true, configurable: true }),
      new Error(message),
    );

  test("does not count in a comparison", async () => {
    expect([
      areEqual(madeAt(3, "jam"), madeAt(4, "jam")),
      areEqual(madeAt(3, "jam"), new Error("jam")),
    ]).toEqual([true, true]);
    expect(await replay(around(arr(() => madeAt(4, "jam"))), recordingOf(madeAt(3, "jam")))).toEqual({
      ticks: 1,
    });
    await expectOrdinary(
      (n) => madeAt(n, n),
      (error) => Number(error.message),
    );
  });

  test("comes back, and is still not enumerable", async () => {
    for (const [, way] of allBut()) {
      const back = await way(madeAt(3, "jam"));
      expect([Object.keys(back), keys.map((key) => back[key])]).toEqual([[], keys.map(() => 3)]);
    }
  });

  test("counts if the program made it an enumerable field", () => {
    for (const key of keys)
      expect(areEqual(...[3, 4].map((place) => Object.assign(new Error("jam"), { [key]: place })))).toBe(
        false,
      );
  });
});

test("a stack that Firefox keeps on the prototype, and a code that Bun does, are stored", async () => {
  const error = Object.setPrototypeOf(
    new RangeError("no"),
    Object.assign(Object.create(RangeError.prototype), { code: "ERR_RANGE", stack: "at the sensor" }),
  );
  delete error.stack;
  const back = ways.text(error);
  expect([back.stack, back.code, back instanceof RangeError]).toEqual(["at the sensor", "ERR_RANGE", true]);
  expect(areEqual(back, error)).toBe(true);
});

test("without TextDecoder, as under Jest's jsdom, a recording can be replayed from text", async () => {
  const [echo, text] = [around(identity()), recordingOf(1).join("")];
  vi.stubGlobal("TextDecoder", undefined);
  expect(await replay(echo, text)).toEqual({ ticks: 1 });
  await expect(replay(echo, Buffer.from(text))).rejects.toThrow("this host has no TextDecoder");
});
