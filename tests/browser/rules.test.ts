import { expect, test } from "vitest";
import { button, open, page, programWith, reading, step, text, texts, write } from "./page.js";

const verdicts = () => texts("#rules .verdict");
const proved = expect.stringMatching(/^proved, [\d,]+ states$/);

const withRules = (callback, rules) => `import { always, implies, rule } from "molholes/logic";
${programWith(callback)}
type Tick = { x: number; y: number };
${rules}`;

test("the lift is proved, its bug is refuted, and the run can be stepped round its loop", async () => {
  await open();
  await verdicts().toEqual([proved, proved]);
  await texts("#covered li").toEqual([
    "Input temperature: 18, 19.8, 20.2, 22",
    "Input target: 20, 21",
    expect.stringMatching(/^Driver: none/),
  ]);
  await text("#coverage").toContain("needs Node");
  await text("#speed").toMatch(/^A tick takes [\d.]+ [nµm]s /);

  await button("break the lift").click();
  const verdict = () => text("#rules li:has-text('every call') .verdict");
  await verdict().toEqual(proved);
  await text("#assumption").toContain("blocked");
  await text("#covered").toContain("Driver: onDemand()");
  await page.getByLabel("Switch on a bug").check();
  await text(".cm-activeLine").toContain("calls.at(-1)");
  await verdict().toBe("refuted");
  expect(await page.locator("#rules li:not(.proved)").count()).toBe(1);

  await button("Show the run").click();
  await text("#tick").toBe("tick 0");
  const [from, to] = /Ticks (\d+) to (\d+) repeat/
    .exec(await page.textContent("#broken"))
    .slice(1)
    .map(Number);
  await text("#rules .refuted pre").toContain(`repeats from tick ${from}`);
  expect(await page.isVisible("#loop")).toBe(true);
  expect(await page.isVisible("#controls")).toBe(false);

  // A floor is called, and never gets its doors opened.
  const [called, served] = [new Set(), new Set()];
  const now = (name) => page.textContent(`figure[data-name="${name}"] .reading`);
  for (let tick = 0; tick <= to; tick++) {
    if ((await now("call")) !== "none") called.add(await now("call"));
    if ((await now("open")) === "true") served.add(await now("floor"));
    expect((await page.getAttribute("#scrub", "aria-valuetext")).includes("in the loop")).toBe(tick >= from);
    await step(tick < to ? tick + 1 : from);
  }
  expect([...called].filter((floor) => !served.has(floor))).not.toEqual([]);

  await button("Take over").click();
  expect(await page.isVisible("#loop")).toBe(false);
  await step(from + 1);
  expect(await page.getAttribute("#scrub", "max")).toBe(String(from + 1));

  await page.getByLabel("Switch on a bug").uncheck();
  await text(".cm-activeLine").toContain("calls[0]");
});

test("each kind of verdict, and runs that end", async () => {
  await open();
  const name = '<img src="x"> is small';
  await write(
    withRules(
      "(sum, x) => sum + x",
      `export const inputs = { x: [0, 2] };
export const maxStates = 50;
export const small = rule<Tick>(${JSON.stringify(name)}, always((t) => t.y < 5));
export const positive = always<Tick>((t) => t.y >= 0);
export const timeless = rule<Tick>("timeless", (t) => t.y >= 0);`,
    ),
  );
  await verdicts().toEqual(["refuted", expect.stringMatching(/^unknown/), "not checked"]);
  await texts("#rules .name").toEqual([name, "positive", "timeless"]);
  await text("#rules .error pre").toContain("no temporal operator");
  await button("Show the run").click();
  await text("#broken").toBe(`This run breaks “${name}”. It fails on tick 2.`);
  await text("#tick").toBe("tick 0");
  for (const tick of [1, 2, 2]) await step(tick);
  await reading("y").toBe("6");
  expect(await page.isVisible("#loop")).toBe(false);

  const vacuous = "export const never = always<Tick>(implies((t) => t.x > 9, (t) => t.y > 0));";
  const throwing = '(_, x) => { if (x > 1) throw new Error("too much"); return x; }';
  await write(withRules(throwing, vacuous));
  await text("#rules .error pre").toContain("export const inputs");
  await write(withRules(throwing, `${vacuous} export const inputs = { x: [0, 1] };`));
  await text("#rules .verdict").toContain("but a condition never occurs");
  await write(withRules(throwing, `${vacuous} export const inputs = { x: [0, 2] };`));
  await button("Show the run").click();
  await text("#problems").toContain("Tick 0 failed: too much\nThe step that threw: sum");

  await write("export const broken: number = '';");
  await verdicts().toEqual([]);
});

test("an exported driver decides the ticks, and prove is said to need Node", async () => {
  const source = (driver) => `import { clock, eventInput, output, proc, program, resources } from "molholes";
import { fixedStep, onDemand } from "molholes/host";
import { always, eventually, implies, type TickOf } from "molholes/logic";
const io = resources({ dt: clock(), leak: eventInput(), shut: output<boolean>() });
export const valve = program(io, proc().readAll(io).state("seen", false).next("seen", (e) => !!e.leak).write(io.shut, "seen"));
export const shuts = always<TickOf<typeof valve>>(implies((t) => t.leak, eventually((t) => t.shut, { seconds: 1 })));
export const ${driver};`;
  await open();
  await write(source("driver = fixedStep(0.5), inputs = { leak: [undefined, true] }"));
  await verdicts().toEqual([proved]);
  await write(source("driver = onDemand(), inputs = { dt: [0.5], leak: [undefined, true] }"));
  await verdicts().toEqual(["refuted"]);
  expect(await page.isVisible("#coverage")).toBe(false);
  await button("Show the run").click();
  await text("#broken").toContain("After tick 0 nothing is due");

  await write(`import { prove } from "molholes/prove";\nexport { prove };\n${programWith("(sum) => sum")}`);
  await text("#problems").toContain("prove() needs Node");
});

test("a search shows its progress and can be cancelled, while the page goes on", async () => {
  await open();
  await write(
    withRules(
      "(sum, x) => sum + x",
      `export const inputs = { x: Array.from({ length: 100 }, (_, x) => x) };
export const endless = always<Tick>((t) => { while (t.y > 2500); return true; });
export const quick = always<Tick>((t) => t.y < 1);`,
    ),
  );
  await verdicts().toEqual([expect.stringMatching(/^[\d,]+ states, \d+ ticks deep/), "waiting"]);
  await step(0);
  await button("Cancel").click();
  await verdicts().toEqual(["cancelled", "refuted"]);
  await button("Try again").click();
  await text("#rules .verdict").toMatch(/ticks deep/);

  // An edit ends the search: only the checker and the runner stay.
  await write(programWith("(sum) => sum"));
  await page.waitForSelector("#no-rules");
  await expect.poll(() => page.workers().length).toBe(2);
});
