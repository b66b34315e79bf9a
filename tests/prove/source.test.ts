// In the quick run, Vitest rewrites the imports of the library's own source, which the interpreter then has to read.
import { onDemand } from "molholes/host";
import { always, inside, number } from "molholes/logic";
import { prove } from "molholes/prove";
import { expect, test } from "vitest";
import { cruiseControl } from "../../examples/cruise-control.js";

test("an automaton, a controller and inside() can be read", async () => {
  const inputs = { pedal: number(0, 1), slope: [0], command: [undefined, "set"] };
  // It fails on the first tick of a random run, so the solver is not waited for.
  const rule = always(inside(({ control }) => control.mode === "paused"));
  const result = await prove(cruiseControl, rule, { inputs, driver: onDemand(), arithmetic: "exact" });
  expect(result.verdict, result.report).toBe("refuted");
});
