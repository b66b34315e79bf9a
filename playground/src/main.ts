import { wrap } from "comlink";
import { drawBall } from "./ball.js";
import type { Checker } from "./checker.worker.js";
import { showControls } from "./controls.js";
import { byId, element, messageOf } from "./dom.js";
import { createEditor } from "./editor.js";
import { examples, groups } from "./examples.js";
import { drawPlots, showPlots } from "./plots.js";
import { Sandbox } from "./sandbox.js";
import { recall, remember } from "./storage.js";
import { type Frame, play, stepIfPaused } from "./timeline.js";
import { showState, showStructure } from "./views.js";

const TYPING_PAUSE = 250;

const checker = wrap<Checker>(
  new Worker(new URL("./checker.worker.ts", import.meta.url), { type: "module" }),
);
const menu = byId<HTMLSelectElement>("example");
let example = examples.find(({ id }) => id === recall("example")) ?? examples[0]!;
let sandbox: Sandbox | undefined;
/** Counts edits, so that the results for an older text are ignored. */
let version = 0;
/** The controls keep their settings through edits that leave the inputs alone. */
let controls: { key: string; read: ReturnType<typeof showControls> } | undefined;

function say(mood: "good" | "bad" | "", text: string): void {
  const problems = byId("problems");
  if (problems.textContent !== text) Object.assign(problems, { className: mood, textContent: text });
}

function halt(text: string): void {
  say("bad", text);
  document.body.classList.add("stale");
  play(undefined);
}

async function check(mine: number): Promise<void> {
  const text = editor.text();
  const problems = await checker.problems(text);
  const compiled = problems.length === 0 ? await checker.compile(text) : undefined;
  if (mine !== version) return;
  editor.underline(problems);
  sandbox?.close();
  if (problems.length > 0)
    return halt(problems.map(({ line, message }) => `Line ${line}: ${message}`).join("\n"));
  if (!compiled) return halt("There is nothing to run: export a program.");

  play(undefined);
  const fresh = (sandbox = new Sandbox(halt));
  const structure = await fresh.call((runner) => runner.load(compiled.script, compiled.name));
  if (mine !== version) return;

  const key = JSON.stringify([example.id, compiled.inputs]);
  if (controls?.key !== key) controls = { key, read: showControls(compiled.inputs, example, stepIfPaused) };
  const numbers = compiled.inputs
    .filter(({ kind, isEvent }) => kind === "number" && !isEvent)
    .map(({ name }) => name);
  const ball = structure.outputs.find((name) => name === example.ball);
  byId("stage").hidden = ball === undefined;
  showPlots(structure.outputs, numbers);
  showStructure(structure);

  const recover = () => say("good", "✓ Each input is read once, and each output is written once.");
  const draw = (past: readonly Frame[]) => {
    drawPlots(past);
    showState(past.at(-1)?.state);
    if (ball !== undefined) drawBall(past.slice(-100).map(({ outputs }) => Number(outputs[ball]!.level)));
  };
  const fail = (error: unknown, tick: number) => say("bad", `Tick ${tick} failed: ${messageOf(error)}`);
  document.body.classList.remove("stale");
  recover();
  play({ sandbox: fresh, readInputs: controls.read, draw, fail, recover });
}

function checkSoon(delay: number): void {
  const mine = ++version;
  setTimeout(() => {
    if (mine === version)
      check(mine).catch(
        (error) => mine === version && halt(`The program could not start: ${messageOf(error)}`),
      );
  }, delay);
}

const editor = createEditor(checker, (text) => {
  remember(`text:${example.id}`, text);
  checkSoon(TYPING_PAUSE);
});

function open(): void {
  play(undefined);
  showPlots([], []);
  showStructure(undefined);
  controls = undefined;
  byId("controls").replaceChildren("These appear once the program passes the check.");
  byId("stage").hidden = true;
  say("", "Checking…");
  editor.open(recall(`text:${example.id}`) ?? example.source);
  checkSoon(0);
}

for (const [label, members] of Object.entries(groups))
  menu.append(
    element(
      "optgroup",
      { label },
      ...members.map(({ id, title }) => element("option", { value: id }, title)),
    ),
  );
menu.value = example.id;
menu.onchange = () => {
  example = examples.find(({ id }) => id === menu.value)!;
  remember("example", example.id);
  open();
};
byId("restore").onclick = () => editor.replace(example.source);
open();
