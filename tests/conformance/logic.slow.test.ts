import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { scratch } from "../helpers/compilers.js";

test("the command for logic counts cases, and names each that disagrees", () => {
  const trace = { p: "01001" };
  const machine = { table: [[[0, 1, 0]]], formula: ["always", "a"] };
  const cases = [
    { formula: ["once", "p", { ticks: [1, 2] }], trace, verdicts: "00110" },
    { formula: ["eventually", "p", { ticks: 1 }], trace, verdicts: "1101-" },
    { formula: ["eventually", "p", { ticks: 1 }], trace, verdicts: "1111-" },
    { ...machine, holds: true },
    { ...machine, holds: false },
  ];
  const { folder, remove } = scratch({ "cases.jsonl": cases.map((each) => JSON.stringify(each)).join("\n") });
  const { status, stdout } = spawnSync("npm", ["run", "--silent", "conformance:logic", "--", folder], {
    encoding: "utf8",
  });
  remove();
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^FAIL cases.jsonl:3: at tick 2 .*\nFAIL cases.jsonl:5: it should not hold[^]*\n3 passed, 2 failed\n$/,
  );
});
