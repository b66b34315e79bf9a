import { delay, get, input, named, normalize, proc, resources, toMermaid } from "molholes";
import { expect, test } from "vitest";
import { cruiseControl } from "../../../examples/cruise-control.js";
import { house } from "../../../examples/heating-year/house.js";
import { thermostat } from "../../../examples/thermostat.js";

/** The arrows of a diagram, between labels. */
function arrows(text) {
  const labels = new Map([...text.matchAll(/^ +(\w+)[[({/\\]+"(.*)"/gm)].map(([, id, label]) => [id, label]));
  return [...text.matchAll(/^ +(\w+) (<?-\.?->) (\w+)$/gm)].map(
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
  expect(arrows(toMermaid(house))).toContain("on <-.-> scan state");
  expect(toMermaid(house)).toMatch(/subgraph \w+\["next"\]/);
  expect(arrows(toMermaid(normalize(house)))).toEqual(
    expect.arrayContaining(["on/scan -.-> get on/scan", "get on/scan --> f"]),
  );
});

test("modes, and the clock", () => {
  expect(arrows(toMermaid(cruiseControl))).toEqual(
    expect.arrayContaining([
      "control, modes --> cruising",
      "cruising --> throttle",
      "dt -.-> throttle",
      "throttle <-.-> pid state",
    ]),
  );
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
        .returns(() => 1)
        .pipe(get(io[name])),
    ),
  );
  const labels = [...text.matchAll(/"([^"]*)"/g)].map(([, label]) => label);
  for (const label of labels) expect(label).toMatch(/^([\p{L}\p{N} ,./]|#\d+;)+$/u);
  const decoded = labels.map((label) =>
    label.replaceAll(/#(\d+);/g, (_, code) => String.fromCodePoint(code)),
  );
  expect(decoded.filter((label) => label === name)).toHaveLength(4);
});
