// prove against what does not share its method: SPIN's verdicts, and verify on random finite programs.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { run } from "molholes";
import { fixedStep, onDemand } from "molholes/host";
import { check, verify } from "molholes/logic";
import { prove } from "molholes/prove";
import { expect, test } from "vitest";
import { requireSafety } from "../../dist/prove/rules/monitor.js";
import { build, formulas, machineOf, tables } from "../helpers/formulas.js";
import { timedPrograms } from "../helpers/random-automata.js";

const times = (factor) => ({ numRuns: Math.ceil(factor * fc.readConfigureGlobal().numRuns) });

test("SPIN's verdicts, on all of its cases that are safety rules", async () => {
  const cases = readFileSync("tests/fixtures/spin/verdicts.jsonl", "utf8").trim().split("\n");
  let settled = 0;
  for (const line of cases) {
    const { table, formula, holds } = JSON.parse(line);
    const result = await prove(machineOf(table), build(formula), { inputs: { x: [0, 1] } });
    if (result.verdict === "unknown") expect(result.report, line).toMatch(/no deadline[^]*verify\(\)/);
    else expect([result.verdict, ++settled], line).toEqual([holds ? "proved" : "refuted", settled]);
  }
  expect(settled).toBeGreaterThan(15);
}, 300_000);

const small = formulas({ depth: 2, widest: 2 });
const claims = fc
  .oneof(
    formulas({ widest: 2 }),
    small.map((f) => ["always", f]),
    small.map((f) => ["always", ["implies", "a", f]]),
  )
  .filter((f) => /next|event|always|until|prev|once|histor|since/.test(JSON.stringify(f)));

/** Most random formulas wait for something with no deadline, and would only be refused. */
const safetyClaims = claims.filter((f) => {
  try {
    return (requireSafety(build(f)), true);
  } catch {
    return false;
  }
});

/** Gives the share of the cases that prove settles. */
async function compare(cases, parameters) {
  const verdicts = [];
  await fc.assert(
    fc.asyncProperty(cases, async ({ make, claim, assumed, options }) => {
      const [program, rule] = [make(), build(claim)];
      const given = { ...options, assume: assumed && build(assumed) };
      let expected;
      try {
        expected = verify(program, rule, given);
      } catch (error) {
        expect(error.message).toMatch("an assumption that no run meets");
        return;
      }
      const result = await prove(program, rule, given);
      verdicts.push(result.verdict);

      if (result.verdict === "unknown") {
        expect(result.reason, result.report).toBe("unsupported");
        return;
      }
      expect(result.verdict, `${result.report}\n\n${expected.report}`).toBe(expected.verdict);
      if (result.verdict !== "refuted" || result.cause) return;
      expect(result.trace).toMatchObject([...run(program, result.trace)]);
      expect(check(rule, result.trace).verdict).toBe("fails");
    }),
    { ...parameters, endOnFailure: true },
  );
  expect(verdicts).toContain("proved");
  return verdicts.filter((verdict) => verdict !== "unknown").length / verdicts.length;
}

test("verify's verdicts, on random tables with random rules and assumptions", async () => {
  const cases = fc
    .tuple(
      tables,
      safetyClaims,
      fc.option(claims, { nil: undefined, freq: 2 }),
      fc.constantFrom([0.1], [0.2], [0.1, 0.2], [0, 0.1]),
    )
    .map(([table, claim, assumed, dt]) => ({
      table,
      claim,
      assumed,
      make: () => machineOf(table, { timed: true }),
      options: { inputs: { x: [0, 1], dt } },
    }));
  expect(await compare(cases, times(0.8))).toBeGreaterThan(0.6);
}, 600_000);

test("verify's verdicts, on random automata and timers under each driver", async () => {
  const x = [0, 1];
  const options = fc.constantFrom(
    { inputs: { x, dt: [0.1, 0.2] } },
    { inputs: { x }, driver: fixedStep(0.1) },
    { inputs: { x, dt: [0.1, 0.3] }, driver: onDemand() },
  );
  const cases = fc
    .tuple(timedPrograms, safetyClaims, options)
    .map(([program, claim, each]) => ({ ...program, claim, options: each }));
  expect(await compare(cases, times(0.4))).toBeGreaterThan(0.6);
}, 600_000);
