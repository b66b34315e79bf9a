import { readFileSync } from "node:fs";
import { comp, arr, constant, proc, show } from "molholes";
import { count } from "molholes/signals";
import { expect, test, vi } from "vitest";

const VARIADIC = ["and", "or", "oneOf"];

const entries = Object.keys(JSON.parse(readFileSync("tests/fixtures/surface.json", "utf8")));
const functions = await Promise.all(
  entries.map(async (entry) =>
    Object.entries(await import(entry))
      .filter(([name]) => !name.endsWith("Error") && !VARIADIC.includes(name))
      .map(([name, f]) => [entry, name, f]),
  ),
);

test.each(functions.flat())("%s: %s refuses extra arguments", async (_entry, _name, f) => {
  const call = async () => {
    const result = await f(..."abcdefgh".split(""));
    await result?.next?.();
  };
  await expect(call()).rejects.toThrow(/takes at most \d+ arguments?, but got 8/);
});

test("what array methods pass is no mistake", () => {
  const terms = [1, 2].map(constant);
  expect(show([...terms, arr(String)].reduce(comp))).toBe("arr >>> arr >>> arr");
  expect([0, 0].map(count)).toHaveLength(2);
});

test("an index from Array.from cannot be told from a mistake, and so only warns", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  expect(Array.from([7], constant)).toHaveLength(1);
  expect(warn.mock.calls).toEqual([["constant() takes at most 1 argument, but got 2"]]);
  expect(() => proc(1)).toThrow("proc() takes at most 0 arguments, but got 1");
  warn.mockRestore();
});
