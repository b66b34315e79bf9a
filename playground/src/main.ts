import { wrap } from "comlink";
import { drawBall } from "./ball.js";
import { showControls } from "./controls.js";
import { byId, element } from "./dom.js";
import { createEditor } from "./editor.js";
import { examples, groups } from "./examples.js";
import { clearPlots, drawPlots, showPlots } from "./plots.js";
import { clearRules, showRules } from "./rules.js";
import { Sandbox } from "./sandbox.js";
import { clearSpeed, showSpeed } from "./speed.js";
import { recall, remember } from "./storage.js";
import { messageOf } from "./text.js";
import { type Frame, type Moment, play, stepIfPaused } from "./timeline.js";
import { showState, showStructure } from "./views.js";
import type { Checker } from "./workers/checker.worker.js";
import type { Runner } from "./workers/runner.worker.js";

const TYPING_PAUSE = 250;

const checker = wrap<Checker>(
  new Worker(new URL("./workers/checker.worker.ts", import.meta.url), { type: "module" }),
);
const menu = byId<HTMLSelectElement>("example");
let example = examples.find(({ id }) => id === recall("example")) ?? examples[0]!;
const bugSwitch = byId<HTMLInputElement>("bug-switch");
let sandbox: Sandbox<Runner> | undefined;
/** Counts edits, so that the results for an older text are ignored. */
let version = 0;
/** The controls keep their settings through edits that leave the inputs alone. */
let controls: { key: string; read: ReturnType<typeof showControls> } | undefined;

function say(mood: "good" | "bad" | "", text: string): void {
  const problems = byId("problems");
  if (problems.textContent !== text) Object.assign(problems, { className: mood, textContent: text });
}

function stop(): void {
  play(undefined);
  clearRules();
  clearSpeed();
}

function halt(text: string): void {
  say("bad", text);
  document.body.classList.add("stale");
  stop();
}

function sayOutcome(frame: Frame | undefined): void {
  if (!frame?.failure) return say("good", "✓ Each input is read once, and each output is written once.");
  const { tick, names, failure } = frame;
  const bound = [...names].slice(-8).map(([name, { text }]) => `${name} = ${text.slice(0, 60)}`);
  const lines = [
    `Tick ${tick} failed: ${failure.message}`,
    failure.path && `The step that threw: ${failure.path}`,
    bound.length > 0 && `The last names before it: ${bound.join(", ")}`,
  ];
  say("bad", lines.filter(Boolean).join("\n"));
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

  stop();
  const worker = new Worker(new URL("./workers/runner.worker.ts", import.meta.url), { type: "module" });
  const fresh = (sandbox = new Sandbox<Runner>(worker, halt));
  const structure = await fresh.call((runner) => runner.load(compiled));
  if (mine !== version) return;

  const key = JSON.stringify([example.id, compiled.inputs]);
  if (controls?.key !== key) controls = { key, read: showControls(compiled.inputs, example, stepIfPaused) };
  const ball = structure.outputs.find((name) => name === example.ball);
  byId("stage").hidden = ball === undefined;
  showPlots(structure.outputs, compiled.inputs);
  showStructure(structure);

  const draw = (moment: Moment) => {
    const { frames, cursor } = moment;
    // A tick that failed left the state as it was.
    const last = frames[cursor]?.failure ? cursor - 1 : cursor;
    sayOutcome(frames[cursor]);
    drawPlots(moment);
    showState(frames[last]);
    if (ball === undefined) return;
    drawBall(
      frames.slice(Math.max(0, last - 99), last + 1).map(({ outputs }) => Number(outputs.get(ball)!.level)),
    );
  };
  const fail = (error: unknown, tick: number) => say("bad", `Tick ${tick} failed: ${messageOf(error)}`);
  document.body.classList.remove("stale");
  play({ sandbox: fresh, readInputs: controls.read, draw, fail });
  const searched = showRules(
    compiled,
    compiled.inputs.map(({ name }) => name),
    structure.rules,
  );
  void showSpeed(compiled, compiled.inputs, example, searched);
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

/** The switch follows the text, so it stays true through an undo or a reload. */
function showBug(text: string): void {
  const { bug } = example;
  byId("bug").hidden = !bug;
  if (!bug) return;
  byId("bug-title").textContent = `Switch on a bug: ${bug.title}`;
  bugSwitch.checked = text.includes(bug.broken);
  bugSwitch.disabled = !bugSwitch.checked && !text.includes(bug.sound);
}

const editor = createEditor(checker, (text) => {
  showBug(text);
  remember(`text:${example.id}`, text);
  checkSoon(TYPING_PAUSE);
});

function open(id: string): void {
  example = examples.find((each) => each.id === id)!;
  menu.value = id;
  remember("example", id);
  stop();
  clearPlots();
  showStructure(undefined);
  controls = undefined;
  byId("controls").replaceChildren("These appear once the program passes the check.");
  byId("stage").hidden = true;
  say("", "Checking…");
  editor.open(recall(`text:${example.id}`) ?? example.source);
  showBug(editor.text());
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
menu.onchange = () => open(menu.value);
byId("to-lift").onclick = () => {
  open("lift");
  bugSwitch.focus();
};
byId("restore").onclick = () => editor.replace(example.source);
bugSwitch.onchange = () => {
  const { sound, broken } = example.bug!;
  if (bugSwitch.checked) editor.swap(sound, broken);
  else editor.swap(broken, sound);
};
open(example.id);
