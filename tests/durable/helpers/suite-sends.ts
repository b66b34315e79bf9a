// What every store must do with sends, ids and keys. tests/durable runs it on a folder, tests/restate on Restate.
import { InputError, proc, program, resources, SnapshotError, start } from "molholes";
import { DurableError } from "molholes/durable";
import { expect, test } from "vitest";
import { range } from "../../helpers/run.js";
import { eventually, freezeClock, HOUR, rejection } from "./harness.js";
import { counter, keeper } from "./programs.js";

export function sendsSuite(harness) {
  test("each key has its own instance, which outlives a restart", async () => {
    const { open } = harness();
    const first = await open(counter, { total: null });
    expect(await first.snapshot("a")).toBeUndefined();
    expect(await first.send("a", { add: 2 })).toEqual({ total: 2 });
    expect(await first.send("b", { add: 5 })).toEqual({ total: 5 });
    await first.close();

    const { send, snapshot, remove } = await open(counter, { total: null });
    expect(await send("a", { add: 1 })).toEqual({ total: 3 });
    const plain = start(counter);
    plain.step({ add: 3 });
    expect(await snapshot("a")).toEqual(plain.snapshot());

    await remove("a");
    await remove("never used");
    expect(await snapshot("a")).toBeUndefined();
    expect([await send("a", {}), await send("b", {})]).toEqual([{ total: 0 }, { total: 5 }]);
  });

  test("calls for one key take effect in order, and close finishes them", async () => {
    const { open } = harness();
    const { send, remove, close } = await open(counter, { total: null });
    const calls = range(30).map((n) => (n === 20 ? remove("a") : send("a", { add: 1 })));
    const closing = close();
    expect(await rejection(send("a", {}))).toMatchObject({ name: "DurableError", code: "store-closed" });
    await closing;
    const totals = (await Promise.all(calls)).map((outputs) => outputs?.total);
    expect(totals).toEqual([...range(20).map((n) => n + 1), undefined, ...range(9).map((n) => n + 1)]);
    expect(await (await open(counter, { total: null })).send("a", {})).toEqual({ total: 9 });
  });

  test("any string is its own key, and its own id", async () => {
    const odd = [
      "",
      " ",
      "\0",
      "a",
      "a\0",
      "a\0b",
      "A",
      'a"',
      'a""a',
      "\ud800",
      "\udc00",
      "\ufffd",
      "😀",
      "é",
    ];
    odd.push(
      "e\u0301",
      ".",
      "..",
      "a/b",
      "a%2Fb",
      "?#",
      "_",
      "_005f",
      "~",
      "__proto__",
      "\n",
      "\ud800".repeat(1024),
    );
    const { open, record, heard } = harness();
    const { send } = await open(counter, { total: record });
    await Promise.all(odd.map((key, n) => send(key, { add: n }, { id: key })));
    const totals = await Promise.all(odd.map(async (key) => (await send(key, {}, { id: key })).total));
    expect(totals).toEqual(range(odd.length));
    await eventually(() => heard.toSorted(([a], [b]) => a - b).map(([, { key }]) => key), odd);

    const counts = await Promise.all(odd.map(async (id) => (await send("ids", { add: 1 }, { id })).total));
    expect(counts).toEqual(range(odd.length).map((n) => n + 1));
  });

  test("an id counts once for 24 hours: in flight, after a restart, and after retirement", async () => {
    const time = freezeClock();
    const { open, record, values } = harness();
    const options = { retire: ({ total }) => total >= 10 };
    const first = await open(counter, { total: record }, options);
    const repeats = range(3).map((n) => first.send("a", { add: 4 + n }, { id: "x" }));
    expect(await Promise.all(repeats)).toEqual(range(3).map(() => ({ total: 4 })));
    expect(await first.send("a", { add: 6 }, { id: "y" })).toEqual({ total: 10 });
    await eventually(values, [4, 10]);
    await first.close();

    const { send, snapshot } = await open(counter, { total: null }, options);
    time.set(24 * HOUR - 1);
    expect(await send("a", { add: 1 }, { id: "x" })).toEqual({ total: 4 });
    expect(await snapshot("a")).toBeUndefined();
    expect(await send("b", { add: 1 }, { id: "x" })).toEqual({ total: 1 });
    time.set(24 * HOUR);
    expect(await send("a", { add: 2 }, { id: "x" })).toEqual({ total: 2 });
    expect(await send("a", { add: 2 }, { id: "x" })).toEqual({ total: 2 });
  });

  test("an event that throws or fails its schema changes nothing, and does not use up its id", async () => {
    const { open, record, values, errors } = harness();
    const { send, snapshot } = await open(counter, { total: record });
    const thrown = await rejection(send("a", { add: -1 }, { id: "x" }));
    expect([thrown.constructor, thrown.message]).toEqual([RangeError, "cannot subtract"]);
    const invalid = await rejection(send("a", { add: "1" }, { id: "x" }));
    expect([invalid.constructor, invalid.code, invalid.input]).toEqual([InputError, "invalid-input", "add"]);
    expect(await snapshot("a")).toBeUndefined();
    expect(await send("a", { add: 1 }, { id: "x" })).toEqual({ total: 1 });
    await eventually(values, [1]);
    expect(errors).toEqual([]);
  });

  test("plain inputs start from initial and keep their last value, as it was when sent", async () => {
    const { open } = harness();
    const first = await open(keeper, { seen: null }, { initial: { level: "low" } });
    const level = async (service, key, inputs) => (await service.send(key, inputs)).seen.level;
    const given = { height: 3 };
    const sent = level(first, "a", { level: given });
    given.height = 4;
    expect([await sent, await level(first, "b", {})]).toEqual([{ height: 3 }, "low"]);
    await first.close();

    const second = await open(keeper, { seen: null }, { initial: { level: "high" } });
    const levels = ["a", "b", "c"].map((key) => level(second, key, {}));
    expect(await Promise.all(levels)).toEqual([{ height: 3 }, "low", "high"]);
    await second.send("a", { level: undefined });
    expect(await level(second, "a", {})).toBeUndefined();
  });

  test("inputs, state and outputs hold all that a snapshot can", async () => {
    const cycle = { list: Object.assign([1], { unit: "m" }) };
    cycle.self = cycle;
    const values = [
      [NaN, -0, undefined, 2n ** 70n, "\ud800\0", new Date(5), /a/g, new Map([[1, new Set([2])]])],
      [
        Buffer.from("a"),
        Uint16Array.of(1, 2),
        new URL("https://example.com/"),
        new TypeError("t", { cause: 1 }),
      ],
      JSON.parse('{"__proto__":1}'),
      cycle,
    ];
    const { open, record, heard } = harness();
    const { send, snapshot } = await open(keeper, { seen: record }, { initial: { level: 0 } });
    for (const [n, value] of values.entries()) {
      await send("a", { level: value, keep: value });
      const expected = { dt: expect.any(Number), level: value, kept: value };
      expect((await send("a", {})).seen).toStrictEqual(expected);
      await eventually(() => heard.length, 2 * n + 2);
      expect(heard.at(-1)[0]).toStrictEqual(expected);
      const resumed = start(keeper, { snapshot: structuredClone(await snapshot("a")) });
      expect(resumed.step({ dt: 0, level: 0 }).seen.kept).toStrictEqual(value);
    }
  });

  test("what cannot be stored, or is too large, is refused and changes nothing", async () => {
    const { open } = harness();
    const { send } = await open(keeper, { seen: null }, { initial: { level: 0 } });
    const half = "x".repeat(2_100_000);
    await send("a", { keep: half });
    const large = await rejection(send("a", { level: half }));
    expect([large.constructor, large.code]).toEqual([DurableError, "value-too-large"]);
    const unsavable = await rejection(send("a", { level: () => 1 }));
    expect([unsavable.code, unsavable.message]).toEqual([
      "value-unsavable",
      expect.stringContaining("level"),
    ]);
    expect((await send("a", { keep: 1 })).seen).toMatchObject({ level: 0, kept: 1 });
  });

  test("state that a snapshot cannot hold is refused by its name", async () => {
    const { open } = harness();
    const unsavable = program(
      resources({}),
      proc().fold("callback", null, () => () => 1),
    );
    const error = await rejection((await open(unsavable, {})).send("a", {}));
    expect([error.constructor, error.message]).toEqual([
      SnapshotError,
      expect.stringContaining("'callback'"),
    ]);
  });
}
