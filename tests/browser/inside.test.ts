// What the playground shows of the inside of a tick.
import { expect, test } from "vitest";
import { button, choose, open, page, passes, reading, step, text, write } from "./page.js";

const active = () =>
  expect.poll(async () =>
    (await page.locator(".mode[aria-current]").allTextContents()).map((label) => label.split("›")[0]),
  );

const programOf = (steps, above = "") => `import { input, output, proc, program, resources } from "molholes";
import { automaton, perKey } from "molholes/signals";
const io = resources({ x: input<number>(), y: output<number>() });
${above}
export const p = program(io, proc().read(io.x)${steps});`;

async function load(source) {
  await write(source);
  await page.waitForSelector('figure[data-name="y"], #problems.bad');
  await passes();
}

const set = (name, value) => page.getByRole("spinbutton", { name }).fill(String(value));

test("the diagram marks the active modes at the chosen tick, and any name can be plotted", async () => {
  await open();
  await choose("washing-machine");
  await set("level", 0);
  await step(0);
  await active().toEqual(["off"]);
  await button("button").click();
  await active().toEqual(["running", "fill"]);
  await set("level", 1);
  await step(2);
  await active().toEqual(["running", "wash"]);
  await button("button").click();
  await active().toEqual(["paused"]);

  // A name is plotted for the ticks before it was picked, too.
  await page.getByLabel("Plot a name").selectOption("m/running/step.mode");
  await page.locator("#scrub").fill("1");
  await active().toEqual(["running", "fill"]);
  await reading("m/running/step.mode").toBe('"fill"');
  await page.locator("#scrub").fill("0");
  await reading("m/running/step.mode").toBe("");
  await button("Remove m/running/step.mode").click();
  expect(await page.locator("figure.name").count()).toBe(0);
});

test("automata with the same odd modes are told apart, in a fleet too", async () => {
  await open();
  const [low, high] = ['<b>"low"</b>', "high #35; end"];
  const [l, h] = [low, high].map((name) => JSON.stringify(name));
  await load(
    programOf(
      `.feed("a", above(1), "x").feed("b", above(5), "x")
      .let("events", ({ x }): [string, number][] => [["k", x], ["l", 0]])
      .from("events").pipe(perKey(above(1))).as("fleet").write(io.y, "x")`,
      `const above = (limit: number) => automaton<number | undefined, ${l} | ${h}>()
      .mode(${l}).when(({ arg = 0 }) => arg > limit, ${h}).mode(${h}).start(${l});`,
    ),
  );
  await set("x", 3);
  await step(0);
  await active().toEqual([high, low, low, high]);
  expect(await page.locator("#view b").count()).toBe(0);
});

test("a tick that throws shows its step, and can be tried again", async () => {
  await open();
  await load(
    programOf(
      `.state("n", 0).next("n", ({ n }) => n + 1).feed("guard", guard, "x").write(io.y, "n")`,
      `const guard = automaton<number, "on">().mode("on", (mode) => mode.let("twice", ({ arg }) => 2 * arg)
      .let("root", ({ arg }) => { if (arg < 0) throw new Error("negative"); return arg; })).start("on");`,
    ),
  );
  await step(0);
  await set("x", -2);
  await step(1);
  await text("#problems").toMatch(
    /^Tick 1 failed: negative\nThe step that threw: guard\/on\/root\n.*guard\/on\/twice = -4$/,
  );
  await text("#speed").toMatch(/^A tick takes/);
  await set("x", 2);
  await button("Step").click();
  await passes();
  await text("#tick").toBe("tick 1");
  await reading("y").toBe("1");
});

test("state that no snapshot can hold still runs and rewinds, and a tick logs once", async () => {
  await open();
  const logged = [];
  page.on("console", (message) => logged.push(message.text()));
  await load(
    programOf(
      `.state("box", new Box(0)).next("box", ({ box, x }) => new Box(box.n + x)).write(io.y, ({ box }) => box.n)`,
      "class Box { constructor(readonly n: number) {} }",
    ),
  );
  for (const tick of [0, 1, 2]) await step(tick);
  await text("#no-names").toContain("cannot be saved");
  await page.locator("#scrub").fill("0");
  await set("x", 10);
  for (const tick of [1, 2]) await step(tick);
  await reading("y").toBe("11");

  await write(programOf(`.write(io.y, ({ x }) => (console.log("x is", x), x))`));
  await text("#tick").toBe("no tick yet");
  await text("#speed").toMatch(/^A tick takes/);
  await step(0);
  await expect.poll(() => logged.filter((line) => line.startsWith("x is"))).toEqual(["x is 10"]);
});
