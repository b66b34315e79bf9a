import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const files = ["src/typelevel/sentences.ts", "src/host/react/sentences.ts", "src/durable/sentences.ts"];

/** Each sentence up to the fix, as a pattern in which its parameters match any words. */
const patterns = files.flatMap((file) =>
  [...readFileSync(file, "utf8").matchAll(/=\s+[`"](.*?)(?::|, as in|[`"];)/g)].map(([, text]) =>
    text
      .replaceAll(/\$\{\w+\}/g, "\0")
      .replaceAll(/[.(){}]/g, "\\$&")
      .replaceAll("\0", "[\\w ]+"),
  ),
);

test("the page of type errors has every sentence", () => {
  const page = readFileSync("docs/type-errors.md", "utf8");
  expect(patterns.length).toBeGreaterThan(50);
  expect(patterns.filter((pattern) => !new RegExp(`\\| ${pattern}`).test(page))).toEqual([]);
});
