import { always, and, verify } from "molholes/logic";
import { prove } from "molholes/prove";
import { expect, test } from "vitest";
import {
  asksForText,
  debounced,
  driver,
  inputs,
  neverHangs,
  neverStale,
  tracksText,
} from "../../examples/search-box/rules.js";
import { search } from "../../examples/search-box/search.js";

test("the rules on text are proved for every gap between events", async () => {
  const rules = and(neverStale, asksForText);
  const result = await prove(search, rules, { inputs, driver, lemmas: [tracksText], timeLimit: 100 });
  expect(result.verdict, result.report).toBe("proved");
});

const options = { inputs: { ...inputs, dt: [0.25, 1] }, driver };

test.each(Object.entries({ neverStale, asksForText, debounced, neverHangs }))(
  "%s is proved for gaps of 0.25 s and 1 s",
  (_, rule) => {
    const result = verify(search, rule, options);
    expect(result, result.report).toMatchObject({ verdict: "proved", unreached: [] });
  },
);

test("the inputs are rich enough to refute a false rule", () => {
  const neverFails = always((t) => t.status !== "failed");
  expect(verify(search, neverFails, options).verdict).toBe("refuted");
});
