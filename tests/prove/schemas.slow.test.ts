// Inputs whose values come from their schemas.
import { eventInput, input, output, proc, program, resources } from "molholes";
import { always, number } from "molholes/logic";
import { prove } from "molholes/prove";
import { expect, test } from "vitest";
import { z } from "zod";

function proveOf(schema, f, inputs, declare = input) {
  const io = resources({ x: declare(schema), y: output() });
  const subject = program(
    io,
    proc()
      .read(io.x)
      .write(io.y, ({ x }) => f(x)),
  );
  return prove(
    subject,
    always((t) => t.y),
    { inputs },
  );
}

const claimed = { type: "number", minimum: 0, maximum: 10 };

/** A schema of no known library, whose JSON Schema says 0 to 10 whatever `validate` does. */
const homemade = (validate) => ({
  "~standard": {
    version: 1,
    vendor: "home",
    validate,
    jsonSchema: { input: () => claimed, output: () => claimed },
  },
});
const passing = (test, change = (x) => x) =>
  homemade((x) =>
    typeof x === "number" && test(x) ? { value: change(x) } : { issues: [{ message: "no" }] },
  );

const inRange = (x) => x >= 0 && x <= 10;
const percent = z.number().min(0).max(10);

test.each([
  ["a range", percent, inRange, "proved"],
  ["an end that is included", percent, (x) => x < 10, "refuted"],
  ["an end that is excluded", z.number().gt(0).lt(10), (x) => x > 0 && x < 10, "proved"],
  ["-0", z.int().min(0).max(3), (x) => 1 / x > 0, "refuted"],
  [
    "a record",
    z.object({ kind: z.enum(["a", "b"]), n: percent.optional() }),
    ({ kind, n = 0 }) => kind !== "c" && inRange(n),
    "proved",
  ],
  ["an optional field", z.object({ n: percent.optional() }), ({ n }) => inRange(n), "refuted"],
  ["undefined, which JSON lacks", percent.optional(), inRange, "refuted"],
  ["any string", z.string(), (x) => x === "" || x === "on", "refuted"],
  ["a short array", z.array(percent).max(3), (list) => list.every(inRange), "proved"],
  ["a refinement", percent.refine((x) => x !== 5), inRange, "proved"],
  ["a transform", percent.transform((x) => x * 2), inRange, "unknown"],
  ["an overwrite in a corner", percent.overwrite((x) => (x === 7.31 ? 99 : x)), inRange, "unknown"],
  ["a fallback", percent.catch(99), inRange, "unknown"],
  ["a coercion", z.coerce.number().min(0).max(10), inRange, "unknown"],
  ["other fields", z.looseObject({}), (x) => x.extra === undefined, "unknown"],
  ["other fields of one type", z.record(z.string(), z.string()), (x) => x.extra === undefined, "unknown"],
  ["an honest validate", passing(inRange), inRange, "proved"],
  ["a validate that lets NaN through", passing((x) => !(x < 0 || x > 10)), inRange, "refuted"],
  [
    "a validate that lets one more number through",
    passing((x) => inRange(x) || x * 3 === 111),
    inRange,
    "refuted",
  ],
  [
    "a validate that changes one number",
    passing(inRange, (x) => (x * 4 === 29 ? 99 : x)),
    inRange,
    "refuted",
  ],
])("%s", async (_, schema, f, verdict) => {
  const result = await proveOf(schema, f);
  expect(result.verdict, result.report).toBe(verdict);
  if (verdict === "unknown") expect(result.reason).toBe("unsupported");
  if (verdict === "proved") expect(result.report).toContain("Input x: all that its schema lets through");
});

test("an event may also be absent", async () => {
  expect((await proveOf(percent, inRange, {}, eventInput)).trace).toEqual([{ x: undefined, y: false }]);
});

test("an entry takes the place of the schema's values, and the program reads what the schema makes of it", async () => {
  expect((await proveOf(percent, (x) => x <= 5, { x: number(0, 5) })).verdict).toBe("proved");
  expect(
    (
      await proveOf(
        percent.transform((x) => x * 2),
        (x) => x === 8,
        { x: [4] },
      )
    ).verdict,
  ).toBe("proved");
});

test("a domain that the schema may reject is not proved", async () => {
  for (const [schema, x] of [
    [percent, number(0, 11)],
    [percent.refine((n) => n !== 7.31), number(0, 10)],
  ])
    expect((await proveOf(schema, () => true, { x })).report).toContain("The schema of input 'x' may reject");
});
