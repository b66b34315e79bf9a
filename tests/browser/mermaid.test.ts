// Mermaid itself must show every name as it was written, wherever a diagram has it.
import { get, identity, input, named, proc, resources, toMermaid } from "molholes";
import { automaton, choose } from "molholes/signals";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launch } from "./browser.js";

let browser, page;

beforeAll(async () => {
  browser = await launch();
  page = await browser.newPage();
  await page.addScriptTag({ path: "playground/node_modules/mermaid/dist/mermaid.min.js" });
});
afterAll(() => browser.close());

/** A term that has the name as a step, a frame, a branch, a resource, a mode and a condition. */
function termWith(name) {
  const condition = Object.defineProperty(() => true, "name", { value: name });
  const steps = proc()
    .let(name, () => 1)
    .feed("a", automaton().mode(name).if(condition, "other").mode("other").start(name))
    .feed("b", choose({ [name]: identity(), other: identity() }))
    .returns(() => 1);
  return named(name, steps.pipe(get(resources({ [name]: input() })[name])));
}

const labelsShown = (source) =>
  page.evaluate(async (text) => {
    document.body.innerHTML = (await globalThis.mermaid.render("diagram", text)).svg;
    return [...document.querySelectorAll("foreignObject")].map((label) => label.textContent);
  }, source);

test.each([
  "direction LR",
  "set direction  TB now",
  "direction TD",
  "direction lr",
  "Direction LR",
  "redirection BT",
  "1. first",
  "www.example.com",
  "a  b",
  "end",
  "subgraph x",
  "click n0 call alert",
  "style n0 fill:#f00;",
  "accTitle: x",
  "fa:fa-user",
  "$$x$$",
  "`**b**`",
  "<b>x</b>",
  "a\\nb",
  '"] --> x["',
  "%%{init: {}}%%",
  "#35; &amp;",
])("the name %j is shown as it is", async (name) => {
  const labels = await labelsShown(toMermaid(termWith(name)));
  expect(
    labels.filter((label) => label === name),
    labels.join("\n"),
  ).toHaveLength(6);
  expect(labels).toContain(`get ${name}`);
  expect(labels).toContain(`${name}/a/automaton`);
});
