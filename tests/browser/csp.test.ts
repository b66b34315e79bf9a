import { afterAll, beforeAll, expect, test } from "vitest";
import { launch, serve } from "./browser.js";

const script = `
import { clock, normalize, output, proc, program, resources, start } from "./index.js";
import { localTime, reset } from "./signals.js";

const violations = [];
document.addEventListener("securitypolicyviolation", (event) => violations.push(event.blockedURI));

const io = resources({ dt: clock(), time: output() });
const p = program(io, proc().feed("t", reset(localTime()), () => [0, false]).write(io.time, ({ t }) => t));
const engine = new URLSearchParams(location.search).get("engine") ?? undefined;
const machine = start(p, { engine });
machine.step({ dt: 0 });
const { time } = start(normalize(p), { engine, snapshot: machine.snapshot() }).step({ dt: 0.5 });

// Reports arrive in order, so once this deliberate violation is in, any earlier one is too.
document.addEventListener("securitypolicyviolation", (event) => {
  if (event.blockedURI === "inline") document.body.textContent = JSON.stringify([machine.engine, time, violations.slice(0, -1)]);
});
document.head.append(Object.assign(document.createElement("style"), { textContent: "p {}" }));`;

let browser, site;

beforeAll(async () => {
  const files = {
    "/index.html": '<!doctype html><body><script type="module" src="page.js"></script>',
    "/page.js": script,
  };
  const policy = { "content-security-policy": "default-src 'none'; script-src 'self'; img-src 'self'" };
  [browser, site] = await Promise.all([launch(), serve("dist", files, policy)]);
});

afterAll(async () => {
  await browser?.close();
  site?.close();
});

test.each([
  ["portable causes no violation", "?engine=portable", []],
  ["the default falls back after one probe", "", ["eval"]],
])("under a strict Content-Security-Policy, %s", async (_, query, violations) => {
  const page = await browser.newPage();
  await page.goto(site.url + query);
  await expect.poll(() => page.textContent("body")).toBe(JSON.stringify(["portable", 0.5, violations]));
});
