// `perKey` stores a column for each piece of state.
import { delay, identity, input, output, proc, program, resources, start } from "molholes";
import { parseSnapshot, stringifySnapshot } from "molholes/host";
import { edge, perKey } from "molholes/signals";
import { expect, test } from "vitest";

const io = resources({ events: input(), results: output() });
const fleetOf = (term) => program(io, proc().from(io.events).pipe(perKey(term)).to(io.results));
const KEY = "results/perKey";

function snapshotAfter(term, events) {
  const machine = start(fleetOf(term));
  machine.step({ events });
  return machine.snapshot();
}

const events = [
  ["a", true],
  [2, false],
];

test("each name is written once, with a value for each key", () => {
  expect(snapshotAfter(edge(false), events).state[KEY]).toStrictEqual({
    time: 0,
    error: 0,
    keys: ["a", 2],
    times: [0, 0],
    errors: [0, 0],
    dues: [null, null],
    state: { "results/each/edge.last": [true, false] },
    shapes: { "results/each/edge.last": "unknown" },
  });
});

test("a fleet with no keys fits any term", () => {
  const snapshot = snapshotAfter(edge(false), []);
  expect(snapshot.state[KEY]).toMatchObject({ keys: [], state: {}, shapes: {} });
  expect(start(fleetOf(delay(0)), { snapshot }).step({ events: [["a", 1]] })).toEqual({
    results: [["a", 0]],
  });
});

test("an object that two keys share is still shared after a restore", () => {
  const shared = { n: 1 };
  const text = stringifySnapshot(
    snapshotAfter(
      delay(null),
      events.map(([key]) => [key, shared]),
    ),
  );
  const { results } = start(fleetOf(delay(null)), { snapshot: parseSnapshot(text) }).step({ events });
  expect(results[0][1]).toEqual(shared);
  expect(results[0][1]).toBe(results[1][1]);
});

test.each([
  [
    edge(false),
    { state: { "results/each/edge.last": [true, "no"] } },
    `in state 'results/each/edge.last', it has "no" for a boolean`,
  ],
  [
    edge(false),
    { state: { "results/each/edge.last": [true] } },
    "an array of 1 for the 'results/each/edge.last' of 2 keys",
  ],
  [edge(false), { shapes: 1 }, "where state should be"],
  [identity(), {}, "it has state 'results/each/edge.last', which the program lacks"],
  [edge(false).pipe(delay(0)), {}, "it lacks state 'results/each/delay'"],
])("columns that do not fit are refused (%#)", (term, damage, problem) => {
  const saved = snapshotAfter(edge(false), events);
  const snapshot = { ...saved, state: { [KEY]: { ...saved.state[KEY], ...damage } } };
  expect(() => start(fleetOf(term), { snapshot })).toThrow(problem);
});
