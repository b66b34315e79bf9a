import { input, output, proc, program, resources, start } from "molholes";
import * as v from "valibot";
import { expect, test } from "vitest";
import { z } from "zod";
import { thrown } from "../helpers/run.js";

function stepOf(schema) {
  const io = resources({ x: input(schema), y: output() });
  return start(program(io, proc().read(io.x).write(io.y, "x"))).step;
}

test("when zod turns a throw into a promise, the message allows for a throw, and the error becomes the cause", async () => {
  const step = stepOf(z.string().transform((text) => JSON.parse(text)));
  const error = thrown(() => step({ x: "{oops" }));
  expect(error).toMatchObject({
    code: "invalid-input",
    input: "x",
    message: expect.stringContaining("threw"),
  });
  await new Promise((resolve) => setTimeout(resolve));
  expect(error.cause).toBeInstanceOf(SyntaxError);
  expect(step({ x: "[1]" })).toEqual({ y: [1] });
});

test("a throw that a validator lets through is untouched", () => {
  const step = stepOf(v.pipe(v.string(), v.transform(JSON.parse)));
  expect(thrown(() => step({ x: "{oops" }))).toBeInstanceOf(SyntaxError);
});
