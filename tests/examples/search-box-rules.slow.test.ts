import { always, verify } from "molholes/logic";
import { expect, test } from "vitest";
import {
  asksForText,
  debounced,
  driver,
  inputs,
  neverHangs,
  neverStale,
} from "../../examples/search-box/rules.js";
import { search } from "../../examples/search-box/search.js";

const options = { inputs: { ...inputs, dt: [0.25, 1] }, driver };

test.each(Object.entries({ neverStale, asksForText, debounced, neverHangs }))("%s is proved", (_, rule) => {
  const result = verify(search, rule, options);
  expect(result, result.report).toMatchObject({ verdict: "proved", unreached: [] });
});

test("the inputs are rich enough to refute a false rule", () => {
  const neverFails = always((t) => t.status !== "failed");
  expect(verify(search, neverFails, options).verdict).toBe("refuted");
});
