import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkTrace } from "./trace.js";

const folder = "tests/fixtures/yampa-traces";
const read = (name) => readFileSync(`${folder}/${name}`, "utf8");

test.each(readdirSync(folder).filter((name) => name.endsWith(".json")))("%s", (name) => {
  expect(() => checkTrace(read(name))).not.toThrow();
});
