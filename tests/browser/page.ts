// The playground in a browser, for the test file that imports this.
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { launch, serve } from "./browser.js";

let browser, site, shared;
const trouble = [];
export let page;

beforeAll(async () => {
  [browser, site] = await Promise.all([launch(), serve("playground/dist")]);
});

afterAll(async () => {
  await browser?.close();
  site?.close();
});

afterEach(async () => {
  if (page !== shared) await page.context().close();
  expect(trouble.splice(0)).toEqual([]);
});

export const text = (selector) => expect.poll(() => page.locator(selector).first().textContent());
export const reading = (name) => text(`figure[data-name="${name}"] .reading`);
export const button = (name) => page.getByRole("button", { name, exact: true });
export const passes = () => text("#problems").toContain("Each input is read once");

/** Puts back what the last test changed. */
async function reuse() {
  page = shared;
  await button("Restore").click();
  await page.getByText("Diagram", { exact: true }).click();
  await choose("thermostat");
  if ((await page.textContent("#run")) === "Pause") await page.click("#run");
  await button("Restart").click();
}

/**
 * Opens the playground, paused unless asked, and notes each outside request and uncaught error. The checker
 * takes seconds to start, so tests that give no options share a page.
 */
export async function open(options) {
  if (shared && !options) return reuse();
  const context = await browser.newContext({
    viewport: { width: 1440, height: 900 },
    reducedMotion: "reduce",
    ...options,
  });
  context.on("request", (request) => request.url().startsWith(site.url) || trouble.push(request.url()));
  page = await context.newPage();
  if (!options) shared = page;
  page.on("pageerror", (error) => trouble.push(error.message));
  await page.goto(site.url);
  await passes();
}

export async function write(source) {
  await page.locator(".cm-content").focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(source);
}

export async function choose(example) {
  await page.selectOption("#example", example);
  await page.waitForSelector("#problems.good, #problems.bad");
}

export async function step(tick) {
  await button("Step").click();
  await text("#tick").toBe(`tick ${tick}`);
}

export const programWith = (
  callback,
  name = "x",
) => `import { input, output, proc, program, resources, scan } from "molholes";
const io = resources({ ${JSON.stringify(name)}: input<number>(), y: output<number>() });
export const p = program(io, proc().read(io[${JSON.stringify(name)}], "x").feed("sum", scan(0, ${callback}), (e) => e.x).write(io.y, (e) => e.sum));`;

export const texts = (selector) => expect.poll(() => page.locator(selector).allTextContents());
