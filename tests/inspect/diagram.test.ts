import { runInNewContext } from "node:vm";
import {
  asTerm,
  delay,
  fanout,
  get,
  identity,
  input,
  internal,
  output,
  program,
  start,
  named,
  normalize,
  proc,
  resources,
  scan,
  toMermaid,
} from "molholes";
import { automaton, goTo, modes, pid, reset } from "molholes/signals";
import { expect, test } from "vitest";
import { cruiseControl } from "../../examples/cruise-control.js";
import { lift } from "../../examples/lift.js";
import { thermostat } from "../../examples/thermostat.js";
import { washingMachine } from "../../examples/washing-machine.js";

/** The arrows of a diagram, between labels. */
function arrows(text) {
  const labels = new Map([...text.matchAll(/^ +(\w+)[[({/\\]+"(.*)"/gm)].map(([, id, label]) => [id, label]));
  return [...text.matchAll(/^ +(\w+) (<?-\.?->|==>\|.*\|) (\w+)$/gm)].map(
    ([, from, arrow, to]) => `${labels.get(from)} ${arrow} ${labels.get(to)}`,
  );
}

test("resources and named steps", () => {
  expect(arrows(toMermaid(thermostat))).toEqual([
    "temperature -.-> get temperature",
    "get temperature --> get target",
    "target -.-> get target",
    "get target --> get heating",
    "heating -.-> get heating",
    "get heating --> heating",
    "heating --> set heating",
    "set heating -.-> heating",
    "set heating --> set heater",
    "set heater -.-> heater",
  ]);
});

test("private state, before and after normalising", () => {
  const double = proc()
    .let("twice", (e) => 2 * e.arg)
    .returns("twice");
  const term = proc().feed("on", scan(0, Math.max), "arg").feed("next", double, "on").returns("next");
  expect(arrows(toMermaid(term))).toContain("on <-.-> scan state");
  expect(toMermaid(term)).toMatch(/subgraph \w+\["next"\]/);
  expect(arrows(toMermaid(normalize(term)))).toEqual(
    expect.arrayContaining(["on/scan -.-> get on/scan", "get on/scan --> f"]),
  );
});

test("modes, and the clock", () => {
  const cruising = proc()
    .feed("throttle", pid({ kp: 1 }))
    .returns("throttle");
  const term = named("control", modes(goTo("off"), { off: identity(), cruising }));
  expect(arrows(toMermaid(term))).toEqual(
    expect.arrayContaining([
      "control, modes --> cruising",
      "cruising --> throttle",
      "clock -.-> throttle",
      "throttle <-.-> pid state",
    ]),
  );
});

const transitions = (subject) => arrows(toMermaid(subject)).filter((arrow) => arrow.includes("==>"));

const decode = (text) => text.replaceAll(/#(\d+);/g, (_, code) => String.fromCodePoint(code));

/** What each frame holds: its first mode, and the text of all its modes. */
function charts(subject) {
  const frames = toMermaid(subject)
    .split("%% statecharts")[1]
    .matchAll(/subgraph \w+\["(.*)"\]([^]*?)\n +end/g);
  return [...frames].map(([, title, body]) => {
    const textOf = (id) => decode(new RegExp(`^ +${id}[[(]+"(.*)"`, "m").exec(body)[1]);
    const all = [...body.matchAll(/class (\w+) mode/g)].map(([, id]) => textOf(id));
    return { title, start: textOf(/ ==> (\w+)/.exec(body)[1]), modes: all };
  });
}

test("an automaton is one step, and a statechart with the names that each mode binds", () => {
  expect(arrows(toMermaid(cruiseControl))).toEqual(
    expect.arrayContaining([
      "get speed --> control, automaton",
      "dt -.-> control, automaton",
      "control, automaton --> throttle",
    ]),
  );
  expect(charts(cruiseControl)).toEqual([
    { title: "control/automaton", start: "off", modes: ["off", "cruising<br>› throttle", "paused"] },
  ]);
  expect(transitions(cruiseControl).map(decode)).toEqual([
    'any mode ==>|"command === "set""| cruising<br>› throttle',
    'cruising<br>› throttle ==>|"command === "brake""| paused',
    'paused ==>|"command === "resume""| cruising<br>› throttle',
  ]);
  expect(toMermaid(thermostat)).not.toContain("%%");
});

test("a nested automaton has a chart of its own", () => {
  expect(charts(washingMachine)).toEqual([
    { title: "m/automaton", start: "off", modes: ["off", "running<br>› step", "paused"] },
    { title: "m/running/step/automaton", start: "fill", modes: ["fill", "wash", "drain", "spin", "done"] },
  ]);
  expect(toMermaid(washingMachine).match(/\[\["\w+/g)).toEqual(['[["running']);
  expect(transitions(washingMachine)).toContain('wash ==>|"after 20 s"| drain');
  expect(transitions(lift).map(decode)).toContain('halted ==>|"!stop, resuming"| moving');
});

// As text, since the test runner would print the functions in its own way.
test.each([
  ["(e) => e.arg.stop && e.payload", "stop"],
  ["t=>t.arg.stop&&t.payload", "stop"],
  ["({ arg }) =>\n  arg >= 0.9", "arg >= 0.9"],
  ["({ arg, h }) => arg.kick && h < 0 && { speed: 6 }", "kick && h < 0"],
  ["(e) => e.size.e.x > e.arg.a.b || e.arg === 'e.arg.x'", "size.e.x > a.b || arg === 'e.arg.x'"],
  ["(e) => e.arg === '\"] --> <b> $& #35;'", "arg === '\"] --> <b> $& #35;'"],
  [`(e) => ${"1 + ".repeat(20)}1`, `${"1 + ".repeat(11)}1 +…`],
  ["function isHot(e) { return e.arg > 80; }", "isHot"],
  ["(e) => { return e.arg; }", "when"],
  ["function (e) { return e.arg.some((x) => x); }", "when"],
])("the arrow of the test %j reads %j", (source, text) => {
  const term = automaton()
    .mode("a")
    .when(runInNewContext(`(${source})`), "b")
    .mode("b")
    .start("a");
  const [, quoted] = /==>\|"(.*)"\|/.exec(toMermaid(term));
  expect(quoted).toMatch(/^([\p{L}\p{N} ,./]|#\d+;)+$/u);
  expect(decode(quoted)).toBe(text);
});

test("transitions to one mode share an arrow, and those back to the same mode are in its box", () => {
  const term = automaton().mode("a").after(1, "b").after(2, "a").after(3, "b").mode("b").start("b");
  expect(transitions(term).map(decode)).toEqual(['a<br>↻ after 2 s ==>|"after 1 s<br>after 3 s"| b']);
  expect(charts(term)[0].start).toBe("b");
});

test("an automaton's use of shared resources is drawn, and that of its own state is not", () => {
  const io = resources({ total: internal(0) });
  const term = automaton()
    .mode("a", (mode) => mode.read(io.total).state("n", 0).next("n", "total").write(io.total, "n"))
    .start("a");
  expect(arrows(toMermaid(term)).toSorted()).toEqual(["automaton -.-> total", "total -.-> automaton"]);
});

test("the comment on a mode leads to its automaton in a snapshot", () => {
  const leaf = automaton().mode("leaf").start("leaf");
  const deep = Array.from({ length: 20 }).reduce((term) => named("x", term), leaf);
  const outer = automaton()
    .mode("outer", (mode) => mode.feed("again", reset(leaf), () => [0, false]))
    .start("outer");
  const io = resources({ y: output() });
  const body = proc().feed("twins", fanout(outer, outer)).feed("deep", deep).write(io.y, "deep");
  const machine = start(program(io, body));
  machine.step({});

  const comments = [...toMermaid(program(io, body)).matchAll(/%% \w+ "(.*)"/g)].map(([, text]) => text);
  expect(new Set(comments).size).toBe(5);
  for (const comment of comments) {
    const keys = comment.split('" "').map(decode);
    const name = keys.pop();
    expect(keys.reduce((saved, key) => (saved.instance ?? saved).state[key], machine.snapshot()).mode).toBe(
      name,
    );
  }
});

test("the comment on a mode has the snapshot's key, even if other state has taken the usual one", () => {
  const io = resources({ automaton: internal(0), y: output() });
  const p = program(
    io,
    proc()
      .write(io.y, () => 0)
      .returns("arg")
      .pipe(automaton().mode("a").start("a")),
  );
  expect(start(p).snapshot().state["automaton#2"].mode).toBe("a");
  expect(decode(/%% \w+ (".*")/.exec(toMermaid(p))[1])).toBe('"automaton#2" "a"');
});

test("each use of a program as a term has resources of its own", () => {
  const twice = toMermaid(fanout(asTerm(thermostat), asTerm(thermostat)));
  expect(twice.match(/\[\("heating"\)\]/g)).toHaveLength(2);
});

test.each([
  '"] --> x["',
  "<img src=x onerror=alert(1)>",
  "a\nend",
  "`**b**`",
  "#quot;",
  "%%{init: {}}%%",
  "fa:fa-user",
  "$$x$$",
  "direction LR",
  "the direction  TB",
])("the name %j stays text", (name) => {
  const io = resources({ [name]: input() });
  const text = toMermaid(
    named(
      name,
      proc()
        .let(name, () => 1)
        .feed("x", named(name, delay(0)))
        .feed("y", automaton().mode(name).start(name))
        .returns(() => 1)
        .pipe(get(io[name])),
    ),
  );
  expect(text).not.toMatch(/".*direction\s+[A-Z]/);
  const labels = [...text.matchAll(/"([^"]*)"/g)].map(([, label]) => label);
  for (const label of labels) expect(label).toMatch(/^([\p{L}\p{N} ,./]|#\d+;)+$/u);
  const decoded = labels.map((label) =>
    label.replaceAll(/#(\d+);/g, (_, code) => String.fromCodePoint(code)),
  );
  expect(decoded.filter((label) => label === name)).toHaveLength(6);
});
