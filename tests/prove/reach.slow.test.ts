// The problems of the benchmark, and the example that `npm run demo:proofs` shows.
import { always, number } from "molholes/logic";
import { prove } from "molholes/prove";
import { after } from "molholes/signals";
import { expect, test } from "vitest";
import { problems } from "../../bench/prove/problems.js";
import { proveRoundingLimiter, verifyRoundingLimiter } from "../../examples/proofs/limiter-rules.js";
import { around } from "../helpers/run.js";

test.each(problems)("%s is %s", async (_, expected, run) => {
  const result = await run();
  expect(result.verdict, result.report).toBe(expected);
});

test("the bug that listed values miss has a short trace of round numbers", async () => {
  expect(verifyRoundingLimiter().verdict).toBe("proved");
  const { trace } = await proveRoundingLimiter();
  expect(trace).toHaveLength(2);
  for (const { dt, cost } of trace) expect(`${dt} ${cost}`).toMatch(/^\d(\.\d\d?)? \d\d?(\.\d)?$/);
});

test("a failure after a long wait gets a short trace", async () => {
  const subject = around(after(3000), { timed: true });
  const { trace } = await prove(
    subject,
    always((t) => !t.y),
    { inputs: { dt: number(0, 500), x: [0] } },
  );
  expect(trace).toHaveLength(7);
});
