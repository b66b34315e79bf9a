import { arr, fanout, identity, start } from "molholes";
import * as S from "molholes/signals";
import { describe, expect, test } from "vitest";
import { around, engines, range, thrown } from "../helpers/run.js";

const clocked = (term) => around(term, { timed: true });

describe.each(engines)("%s", (engine) => {
  test("due keys with no event run first, by deadline and then by key, and idle keys do not run", () => {
    let ticks = 0;
    const counted = arr((x) => (ticks++, x));
    const either = fanout(S.timeout(1), identity()).pipe(S.merge((late) => late));
    const { step } = start(clocked(S.perKey(counted.pipe(either))), { engine });
    step({
      dt: 0,
      x: [
        ["z", 1],
        ["busy", 1],
      ],
    });
    step({
      dt: 0.1,
      x: [
        ["b", 1],
        ["a", 1],
        [7, 1],
      ],
    });
    ticks = 0;
    expect([step({ dt: 0.5, x: undefined }).y, ticks]).toEqual([undefined, 0]);
    expect(
      step({
        dt: 9,
        x: [
          ["new", 2],
          ["busy", 3],
        ],
      }).y,
    ).toEqual([
      ["z", true],
      [7, true],
      ["a", true],
      ["b", true],
      ["new", 2],
      ["busy", true],
    ]);
  });

  test("timeout(30) at dt 0.1 fires on tick 300 after a month of uptime", () => {
    const { step } = start(clocked(S.perKey(S.timeout(30))), { engine });
    for (const dt of [0, 31 * 86_400, 0.037]) {
      step({ dt, x: [["k", 1]] });
      expect(range(400).filter(() => step({ dt: 0.1, x: undefined }).y)).toEqual([299]);
    }
  });

  test("past maxKeys the tick fails, and a key that retires makes room", () => {
    const { step, snapshot } = start(
      around(S.perKey(identity(), { maxKeys: 2, retire: (x) => x === "bye" })),
      { engine },
    );
    step({
      x: [
        ["a", 1],
        ["b", 1],
      ],
    });
    expect(
      thrown(() =>
        step({
          x: [
            ["a", 2],
            ["c", 1],
          ],
        }),
      ),
    ).toMatchObject({ code: "too-many-keys", message: expect.stringContaining('2 keys, and got "c"') });
    step({
      x: [
        ["a", "bye"],
        ["c", 1],
      ],
    });
    expect(snapshot().state.perKey.keys).toEqual(["b", "c"]);
  });

  test("recover keeps one key's fault from the others", () => {
    const parsed = S.map((text) => JSON.parse(text)).pipe(S.count());
    const { step } = start(around(S.perKey(S.recover(parsed, () => "failed"))), { engine });
    expect(
      step({
        x: [
          ["a", 1],
          ["b", "{"],
          ["b", 1],
          ["a", 1],
        ],
      }).y,
    ).toEqual([
      ["a", 1],
      ["b", "failed"],
      ["b", 1],
      ["a", 2],
    ]);
  });

  test("a callback may take a snapshot of its own machine", () => {
    const looking = S.map((x) => (machine.snapshot(), x));
    const machine = start(around(S.perKey(looking.pipe(S.count()))), { engine });
    const x = [
      ["a", 1],
      ["b", 1],
      ["a", 1],
    ];
    expect([machine.step({ x }).y.at(-1), machine.step({ x }).y.at(-1)]).toEqual([
      ["a", 2],
      ["a", 4],
    ]);
  });
});

test("among many keys, each timer fires on its own tick", () => {
  const { step, dueIn } = start(clocked(S.perKey(S.timeout(500), { retire: () => true })));
  const deadlines = new Map();
  for (const now of range(6000)) {
    const key = (now * now) % 997;
    const x = now < 5000 ? [[key, 1]] : undefined;
    if (x) deadlines.set(key, now + 500);
    const due = [...deadlines].filter(([, at]) => at === now).map(([each]) => [each, true]);
    due.forEach(([each]) => deadlines.delete(each));
    expect([step({ dt: 1, x }).y ?? [], dueIn()]).toEqual([due, Math.min(...deadlines.values()) - now]);
  }
});

test.each([
  ["ab", "a list of [key, event] or undefined"],
  [["a", 1], "[key, event] in its list"],
  [[[{}, 1]], "strings or numbers as keys"],
  [[[NaN, 1]], "strings or numbers as keys"],
])("%j is refused", (x, wanted) => {
  expect(thrown(() => start(around(S.perKey(identity()))).step({ x }))).toMatchObject({
    code: "invalid-value",
    message: expect.stringContaining(`perKey() expects ${wanted}`),
  });
});

test.each([
  [(saved) => saved.times.pop(), "for the 'times' of 2 keys"],
  [(saved) => saved.keys.fill("a"), "a key twice"],
  [(saved) => delete saved.state["each/count.value"], "it lacks state 'each/count.value'"],
])("a damaged snapshot is refused (%#)", (damage, problem) => {
  const p = around(S.perKey(S.count()));
  const machine = start(p);
  machine.step({
    x: [
      ["a", 1],
      ["b", 1],
    ],
  });
  const snapshot = machine.snapshot();
  damage(snapshot.state.perKey);
  expect(() => start(p, { snapshot })).toThrow(problem);
});
