// The search box example in Chromium, with real timers, StrictMode and hydration.
import { build } from "esbuild";
import { createElement } from "react";
import { renderToString } from "react-dom/server";
import { afterAll, beforeAll, expect, test } from "vitest";
import { SearchBox } from "../../examples/search-box/search-box.js";
import { launch, serve } from "./browser.js";

const main = `
import { StrictMode, useEffect } from "react";
import { hydrateRoot } from "react-dom/client";
import { SearchBox } from "./examples/search-box/search-box.tsx";

window.asked = [];
async function find(query) {
  if (asked.push(query) === 1) throw new Error("the first request fails");
  return [query + "hill"];
}
function App() {
  useEffect(() => void (window.isHydrated = true), []);
  return <SearchBox find={find} />;
}
hydrateRoot(document.getElementById("root"), <StrictMode><App /></StrictMode>);`;

let browser, site;

beforeAll(async () => {
  const { outputFiles } = await build({
    stdin: { contents: main, loader: "tsx", resolveDir: process.cwd() },
    bundle: true,
    write: false,
    jsx: "automatic",
    define: { "process.env.NODE_ENV": '"development"' },
  });
  const html = renderToString(createElement(SearchBox, { find: () => Promise.resolve([]) }));
  const files = {
    "/index.html": `<!doctype html><meta charset="utf-8"><div id="root">${html}</div><script src="main.js"></script>`,
    "/main.js": outputFiles[0].text,
    "/favicon.ico": " ",
  };
  const policy = { "content-security-policy": "default-src 'self'" };
  [browser, site] = await Promise.all([launch(), serve("examples/search-box", files, policy)]);
});

afterAll(async () => {
  await browser?.close();
  site?.close();
});

async function open() {
  const [page, problems] = [await browser.newPage(), []];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => /error|warning/.test(message.type()) && problems.push(message.text()));
  await page.goto(site.url);
  await expect.poll(() => page.evaluate("window.isHydrated")).toBe(true);
  return { page, problems, box: page.getByRole("textbox") };
}

test("it hydrates, debounces, retries a failed request once, and logs nothing", async () => {
  const { page, problems, box } = await open();
  await box.fill("mole");
  await expect.poll(() => page.getByRole("listitem").allTextContents()).toEqual(["molehill"]);
  expect([await page.evaluate("asked"), problems]).toEqual([["mole", "mole"], []]);
});

test("typing in the middle of the text keeps the caret there", async () => {
  const { box } = await open();
  await box.fill("me");
  await box.press("ArrowLeft");
  await box.pressSequentially("ol");
  expect(await box.evaluate((input) => [input.value, input.selectionStart])).toEqual(["mole", 3]);
});
