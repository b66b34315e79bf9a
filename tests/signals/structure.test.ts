import {
  arr,
  constant,
  fanout,
  fst,
  get,
  identity,
  input,
  internal,
  output,
  proc,
  program,
  resources,
  run,
  scan,
  show,
  start,
} from "molholes";
import {
  after,
  choose,
  derivative,
  goTo,
  goToNextTick,
  ifElse,
  keyed,
  localTime,
  modes,
  reset,
} from "molholes/signals";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { around, engines, faults, range, thrown, timed, timedMachine } from "../helpers/run.js";

const total = scan(0, (sum, x) => sum + x);

describe.each(engines)("%s", (engine) => {
  const results = (term, values) => timed(term, 1, values, { engine });
  const counter = () => {
    const { n } = resources({ n: internal(0) });
    return {
      n,
      bump: proc()
        .read(n)
        .write(n, (e) => e.n + 1)
        .returns((e) => e.n + 1),
    };
  };

  test("the idle branch is frozen", () => {
    const term = choose({ a: fanout(total, localTime()), b: total });
    expect(
      results(term, [
        ["a", 1],
        ["b", 10],
        ["b", 10],
        ["a", 1],
      ]),
    ).toEqual([[1, 0], 10, 20, [2, 1]]);
    expect(() => results(term, [["c", 1]])).toThrow(`choose() has no branch "c": it has 'a', 'b'`);
  });

  test("branches use inputs and outputs, and may leave an internal alone", () => {
    const io = resources({ a: input(), flip: input(), y: output(), count: output() });
    const { n, bump } = counter();
    const scaled = (k) =>
      proc()
        .read(io.a)
        .write(io.y, ({ a }) => k * a)
        .returns(() => 0);
    const body = proc()
      .read(io.flip)
      .feed("x", ifElse(scaled(-1).pipe(bump), scaled(1)), ({ flip }) => [0, flip])
      .read(n)
      .write(io.count, (e) => e.n);
    expect([
      ...run(
        program(io, body),
        [true, false, true].map((flip) => ({ flip, a: 2 })),
        { engine },
      ),
    ]).toEqual([
      { y: -2, count: 1 },
      { y: 2, count: 1 },
      { y: -2, count: 2 },
    ]);
  });

  test("reset restarts private state, and not internals", () => {
    const term = reset(fanout(total, counter().bump));
    expect(
      results(term, [
        [1, false],
        [1, false],
        [1, true],
      ]),
    ).toEqual([
      [1, 1],
      [2, 2],
      [1, 3],
    ]);
  });

  test.each([
    [goTo, ["first", ["k", 0, 0], ["k", 1, 5], ["k", 2, 7]]],
    [goToNextTick, ["first", "first", ["k", 0, 0], ["k", 1, 7]]],
  ])("a mode starts at local time 0, with a derivative of 0 (%#)", (go, wanted) => {
    const term = modes(goTo("first"), {
      first: arr(([x]) => ["first", x > 1 ? go("second", "k") : undefined]),
      second: proc()
        .feed("t", localTime())
        .feed("d", derivative(), ({ arg: [x] }) => x)
        .returns(({ arg: [, k], t, d }) => [[k, t, d], undefined]),
    });
    expect(results(term, [1, 4, 9, 16])).toEqual(wanted);
  });

  test("endless switching names the modes of the cycle, and changes nothing", () => {
    const hop = (to) => arr(([x]) => [x, x ? goTo(to) : undefined]);
    const machine = start(
      around(modes(goTo("entry"), { entry: hop("ping"), ping: hop("pong"), pong: hop("ping") })),
      { engine },
    );
    const before = machine.snapshot();
    const error = thrown(() => machine.step({ x: true }));
    expect(error).toMatchObject({
      code: "endless-switching",
      message: expect.stringMatching(/through 'p.ng', 'p.ng':/),
    });
    expect(machine.snapshot()).toEqual(before);
  });

  test.each([
    [goTo("typo"), "in mode 'm', mode 'typo' does not exist"],
    [null, "in mode 'm', it gave null for a transition"],
    [true, "it gave true for a transition"],
  ])("a bad transition (%#)", (next, message) => {
    expect(() => results(modes(goTo("m"), { m: constant([0, next]) }), [0])).toThrow(message);
  });

  test("false means stay, and the error for a result that is not a pair names the mode", () => {
    expect(results(modes(goTo("m"), { m: constant([7, false]) }), [0])).toEqual([7]);
    expect(() => results(modes(goTo("m"), { m: constant(1) }), [0])).toThrow(
      "in mode 'm', it gave 1: give [result, transition]",
    );
  });

  test("each key has an instance for as long as it is present", () => {
    const maps = [{ a: 1 }, { b: 10, a: 1 }, { b: 10 }, { a: 1 }].map(
      (record) => new Map(Object.entries(record)),
    );
    expect(results(keyed(fanout(total, localTime())), maps).map((map) => [...map])).toEqual([
      [["a", [1, 0]]],
      [
        ["b", [10, 0]],
        ["a", [2, 1]],
      ],
      [["b", [20, 1]]],
      [["a", [1, 0]]],
    ]);
    expect(results(keyed(counter().bump), maps).flatMap((map) => [...map.values()])).toEqual([1, 2, 3, 4, 5]);
    expect(() => results(keyed(total), [{ a: 1 }])).toThrow("keyed() expects a Map");
    expect(() => results(keyed(total), [new Map([[{}, 1]])])).toThrow("strings or numbers as keys");
  });

  test("a key that is removed leaves no state behind", () => {
    const machine = start(around(keyed(total)), { engine });
    for (const key of range(100)) machine.step({ x: new Map([[key, 1]]) });
    expect(machine.snapshot().state.keyed.map(([key]) => key)).toEqual([99]);
  });

  test("structures nest 200 deep, and hold long terms", () => {
    const wrap = (term) => arr((x) => [x, false]).pipe(reset(term));
    expect(results(range(200).reduce(wrap, total), [1, 2])).toEqual([1, 3]);
    expect(
      results(wrap(range(2000).reduce((term) => term.pipe(scan(0, (n) => n + 1)), identity())), [0, 0]),
    ).toEqual([1, 2]);
  });
});

test("a snapshot marks the branch whose timer is running, and no other", () => {
  const term = choose({ quick: after(2), slow: after(5) });
  const machine = timedMachine(term);
  const waitingAfter = (branch, dt) => {
    machine.step({ x: [branch, 0], dt });
    const snapshot = machine.snapshot();
    expect(timedMachine(term, { snapshot }).snapshot()).toEqual(snapshot);
    return Object.keys(snapshot.state.choose).filter((name) => snapshot.state.choose[name]?.waiting);
  };
  expect(waitingAfter("slow", 0)).toEqual(["slow"]);
  expect(waitingAfter("quick", 0)).toEqual(["quick"]);
  expect(waitingAfter("quick", 2)).toEqual([]);
});

test("a stored snapshot with a waiting branch resumes that branch's timer", () => {
  const snapshot = JSON.parse(readFileSync("tests/fixtures/stored/choice-snapshot-v1.json", "utf8"));
  const machine = timedMachine(choose({ quick: after(2), slow: after(5) }), { snapshot });
  expect(machine.snapshot().state.choose.slow.waiting).toBe(true);
  expect([1, 1].map((dt) => machine.step({ x: ["slow", 0], dt }).y)).toEqual([undefined, true]);
});

test("deeper nesting is refused", () => {
  expect(thrown(() => range(201).reduce((term) => reset(term), identity())).code).toBe("term-too-deep");
});

test("program() checks the resources that are used inside structures", () => {
  const io = resources({ a: input() });
  const check = (term) => () => program(io, term);
  expect(check(choose({ one: get(io.a), two: identity() }))).toThrow(
    "input 'a' is not used by branch 'two': use it in every branch, or outside the choice",
  );
  expect(check(keyed(get(io.a)))).toThrow(
    "input 'a' cannot be used inside keyed, which may run it any number of times: use it outside",
  );
  expect(faults(check(modes(goTo("m"), { m: get(io.a) })))).toEqual(["repeated-use a"]);
  expect(faults(check(reset(get(io.a)).pipe(ifElse(get(io.a), get(io.a)))))).toEqual(["read-twice a"]);
  expect(() => modes(goTo("typo"), { m: identity() })).toThrow("mode 'typo' does not exist");
});

test("show", () => {
  expect(show(choose({ a: fst(), "b c": localTime() }))).toBe(
    'choose {a: arr, "b c": get clock >>> loop (loop (loop (arr)))}',
  );
});
