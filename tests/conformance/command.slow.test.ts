import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratch } from "../helpers/compilers.js";

const folder = "tests/fixtures/yampa-traces";

const conformance = (path) =>
  spawnSync("npm", ["run", "--silent", "conformance", "--", path], { encoding: "utf8" });

test("the command counts traces", () => {
  expect(conformance(folder)).toMatchObject({ status: 0, stdout: "91 passed, 0 failed\n" });
});

test("the command fails on an unknown name, and on a number that is off by 1e-8", () => {
  const good = JSON.parse(readFileSync(`${folder}/integral.json`, "utf8"));
  const off = structuredClone(good);
  off.ticks[3].output += 1e-8;
  const traces = { "good.json": good, "off.json": off, "unknown.json": { ...good, name: "constructor" } };
  const made = scratch(
    Object.fromEntries(Object.entries(traces).map(([name, trace]) => [name, JSON.stringify(trace)])),
  );
  const { status, stdout } = conformance(made.folder);
  made.remove();
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /off.json: reference, tick 3: .*\n.*unknown name 'constructor'\n1 passed, 2 failed\n$/,
  );
});
