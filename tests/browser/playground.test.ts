import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import {
  button,
  choose,
  open,
  page,
  passes,
  programWith,
  reading,
  step,
  text,
  texts,
  write,
} from "./page.js";

test("a second read is underlined as it is typed, and hovers and completion work", async () => {
  await open();
  await page.locator(".cm-line", { hasText: ".readAll(io)" }).click();
  await page.keyboard.press("End");
  await page.keyboard.type(".read(io.");
  await expect
    .poll(() => page.locator(".cm-completionLabel").allTextContents())
    .toEqual(["heater", "target", "temperature"]);
  await page.keyboard.type('temperature, "t")');
  await text("#problems").toMatch(
    /^Line \d+: input 'temperature' is read twice: read it once and reuse the value$/,
  );
  await text(".cm-lintRange-error").toMatch(/^io/);
  expect(await button("Step").isDisabled()).toBe(true);

  await button("Restore").click();
  await passes();
  await page.locator(".cm-line", { hasText: "export const thermostat" }).getByText("program").hover();
  await text(".hover").toContain("reads each input and writes each output exactly once");
});

test("completion offers the bound names and the modes inside a string", async () => {
  const offered = () => texts(".cm-completionLabel");
  async function typeAfter(line, keys) {
    await page.locator(".cm-line", { hasText: line }).first().click();
    await page.keyboard.press("End");
    await page.keyboard.type(keys);
  }
  await open();
  await typeAfter(".readAll(io)", '.from("');
  await offered().toEqual(["arg", "target", "temperature"]);
  await button("Restore").click();
  await choose("washing-machine");
  await typeAfter('.mode("wash")', '.after(1, "d');
  await offered().toEqual(["done", "drain"]);
});

test("the types that the library takes from ts-toolbelt resolve, and are not `any`", async () => {
  await open();
  // One line for each: a flat record, an explanation's union, and what fits an internal.
  await write(`import { explain, internal, start } from "molholes";
${programWith("(sum) => sum")}
start(p).step({ x: "one" });
const path: number | undefined = explain(p, { x: 1 }).failure?.path;
proc().write(resources({ n: internal(0) }).n, () => "one");`);
  await page.waitForSelector("#problems.bad");
  expect((await page.textContent("#problems")).match(/^Line .*/gm)).toEqual([
    "Line 5: Type 'string' is not assignable to type 'number'.",
    "Line 6: Type 'string | undefined' is not assignable to type 'number | undefined'.",
    "Line 7: internal 'n' is given a value of the wrong type: give it the type that it declares",
  ]);
});

test("the diagram, the normal form and the translation", async () => {
  await open();
  await text("#view-diagram svg").toContain("get temperature");
  await page.getByText("Normal form").click();
  await text("#view-text").toMatch(/^get temperature\n>>> get target\n>>> get heating\n>>> arr\n/);
  await page.getByText("Yampa", { exact: true }).click();
  await step(0);
  await text("#view-text").toMatch(/^loop \(arr\)[^]*heating: false[^]*heating: true/);
});

test("stepping, scrubbing back, and going on from there", async () => {
  await open();
  await write(programWith("(sum, x) => sum + x"));
  const x = page.getByRole("spinbutton", { name: "x" });
  await x.fill("2");
  for (const tick of [0, 1, 2]) await step(tick);
  await reading("y").toBe("6");
  await page.locator("#scrub").fill("0");
  await reading("y").toBe("2");
  await x.fill("10");
  await step(1);
  await reading("y").toBe("12");
  expect(await page.locator("#scrub").getAttribute("max")).toBe("1");

  await button("Run").click();
  await text("#tick").toMatch(/tick \d\d/);
  await button("Pause").click();
  await button("Restart").click();
  await text("#tick").toBe("no tick yet");
});

test("the examples are those of examples/, and each runs or shows its mistake", async () => {
  await open();
  const ids = await page
    .locator("#example option")
    .evaluateAll((options) => options.map(({ value }) => value));
  expect(ids.length).toBeGreaterThan(7);
  for (const id of ids) {
    await choose(id);
    const sentence = /\/\/ error: (.*)/.exec(readFileSync(`examples/${id}.ts`, "utf8"))?.[1];
    // The library's sentence alone, and not the compiler's message around it.
    if (sentence) await text("#problems").toMatch(new RegExp(`^Line \\d+: ${sentence}[^\\n]*$`));
    else await Promise.all([step(0), page.waitForSelector("#view-diagram svg")]);
    // The lift's rules take longer, and have a test of their own.
    if (id !== "lift") await expect.poll(() => page.locator("#rules li:not(.proved)").count()).toBe(0);
  }
});

test("events have buttons, and the ball is drawn", async () => {
  await open();
  await choose("cruise-control");
  await button("set").click();
  await reading("mode").toBe('"cruising"');
  await choose("bouncing-ball");
  await step(0);
  const picture = () => page.locator("#stage").evaluate((canvas) => canvas.toDataURL());
  const before = await picture();
  await button("Run").click();
  await expect.poll(picture).not.toBe(before);
});

test("the page and the text survive an endless loop, a throw and a reload", async () => {
  await open();
  await write(`${programWith("(sum) => sum")}\nfor (;;) {}`);
  await text("#problems").toContain("is there an endless loop?");
  await page.reload();
  await text("#problems").toContain("is there an endless loop?");
  await text(".cm-content").toContain("for (;;) {}");

  for (const [callback, message] of [
    ["(sum) => { for (;;) sum++; }", "Tick 0 failed: the code ran for 2 seconds"],
    ['(sum) => { throw new Error("<b>no</b>"); }', "Tick 0 failed: <b>no</b>"],
  ]) {
    await write(programWith(callback));
    await passes();
    await button("Step").click();
    await text("#problems").toContain(message);
  }
  await button("Restore").click();
  await passes();
  await step(0);
});

test("an odd name stays text in controls, plots and the drawn diagram", async () => {
  await open();
  const name = '<img src="x"> "] --> **b** #35; `c`';
  await write(programWith("(sum) => sum", name));
  await text("#controls code").toBe(name);
  await text("#view-diagram svg").toContain(`get ${name}`);
  expect(await page.locator("main :is(img, strong):not(.cm-widgetBuffer)").count()).toBe(0);
});

test("it works by keyboard alone", async () => {
  await open();
  await page.focus("#example");
  async function tabTo(selector) {
    for (let presses = 0; presses < 25; presses++) {
      await page.keyboard.press("Tab");
      if ((await page.locator(`${selector}:focus`).count()) > 0) return;
    }
    throw new Error(`Tab never reaches ${selector}`);
  }
  await tabTo(".cm-content");
  await tabTo("#step");
  for (const tick of [0, 1]) {
    await page.keyboard.press("Enter");
    await text("#tick").toBe(`tick ${tick}`);
  }
  await tabTo("#scrub");
  await page.keyboard.press("ArrowLeft");
  await text("#tick").toBe("tick 0");
  await tabTo("#tabs input");
  await page.keyboard.press("ArrowRight");
  await text("#view-text").toContain(">>> arr");
});

test.each([
  ["light", "rgb(244, 245, 247)"],
  ["dark", "rgb(16, 19, 24)"],
])("at phone width in %s, it runs by itself and nothing overflows", async (colorScheme, background) => {
  await open({ colorScheme, viewport: { width: 360, height: 740 }, reducedMotion: "no-preference" });
  await choose("cruise-control");
  await text("#tick").toMatch(/tick \d\d/);
  await page.waitForSelector("#view-diagram svg");
  const measure = () => [
    document.documentElement.scrollWidth,
    getComputedStyle(document.body).backgroundColor,
  ];
  expect(await page.evaluate(measure)).toEqual([360, background]);
});
