import {
  asTerm,
  delay,
  fanout,
  get,
  identity,
  input,
  named,
  normalize,
  proc,
  resources,
  scan,
  toMermaid,
} from "molholes";
import { automaton, goTo, modes, pid } from "molholes/signals";
import { expect, test } from "vitest";
import { cruiseControl } from "../../../examples/cruise-control.js";
import { thermostat } from "../../../examples/thermostat.js";
import { washingMachine } from "../../../examples/washing-machine.js";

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
    "get heating --> on",
    "on --> set heating",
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

test("an automaton's modes and transitions", () => {
  expect(transitions(cruiseControl)).toEqual([
    'control, automaton ==>|"start"| off',
    'control, automaton ==>|"when"| cruising',
    'cruising ==>|"when"| paused',
    'paused ==>|"when"| cruising',
  ]);
  expect(transitions(washingMachine)).toEqual(
    expect.arrayContaining([
      'step, automaton ==>|"start"| fill',
      'wash ==>|"after 20 s"| drain',
      'paused ==>|"when, resuming"| running',
    ]),
  );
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
  const labels = [...text.matchAll(/"([^"]*)"/g)].map(([, label]) => label);
  for (const label of labels) expect(label).toMatch(/^([\p{L}\p{N} ,./]|#\d+;)+$/u);
  const decoded = labels.map((label) =>
    label.replaceAll(/#(\d+);/g, (_, code) => String.fromCodePoint(code)),
  );
  expect(decoded.filter((label) => label === name)).toHaveLength(5);
});
