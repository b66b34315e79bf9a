import * as M from "molholes";
import {
  arr,
  comp,
  delay,
  first,
  get,
  identity,
  input,
  internal,
  loop,
  output,
  proc,
  program,
  resources,
  run,
  scan,
  set,
  show,
  start,
} from "molholes";
import { describe, expect, test } from "vitest";
import { thermostat } from "../../examples/thermostat.js";
import { engines, range, through } from "../helpers/run.js";

describe.each(engines)("%s", (engine) => {
  const results = (term, values) => through(term, values, { engine });

  test("the paper's delay", () => {
    const { r } = resources({ r: internal(0) });
    expect(results(get(r).pipe(M.swap()).pipe(set(r)), [1, 2, 3])).toEqual([0, 1, 2]);
    expect(
      results(
        loop(
          9,
          arr(([x, v]) => [v, x]),
        ),
        [1, 2, 3],
      ),
    ).toEqual([9, 1, 2]);
  });

  test("the paper's natural numbers", () => {
    const io = resources({ r0: internal(0), r1: output() });
    const body = get(io.r0)
      .pipe(arr(([unit, n]) => [[unit, n], n + 1]))
      .pipe(set(io.r0))
      .pipe(set(io.r1));
    const { step } = start(program(io, body), { engine });
    expect(range(4).map(() => step().r1)).toEqual([0, 1, 2, 3]);
  });

  test("the thermostat switches half a degree either side of the target", () => {
    const readings = [19.6, 19.4, 20.4, 20.5, 19.6].map((temperature) => ({ temperature, target: 20 }));
    expect([...run(thermostat, readings, { engine })].map((o) => o.heater)).toEqual([
      false,
      true,
      true,
      false,
      false,
    ]);
  });

  test.each([
    ["identity", 1, 1],
    ["dup", 1, [1, 1]],
    ["sdup", [1, 2], [[1, 2], 2]],
    ["swap", [1, 2], [2, 1]],
    ["fst", [1, 2], 1],
    ["snd", [1, 2], 2],
    ["assoc", [[1, 2], 3], [1, [2, 3]]],
    ["unassoc", [1, [2, 3]], [[1, 2], 3]],
    ["perm", [[1, 2], 3], [[1, 3], 2]],
  ])("%s", (name, given, wanted) => {
    expect(results({ ...M }[name](), [given])).toEqual([wanted]);
  });

  test("pair combinators run their left side first", () => {
    const order = [];
    const tag = (name) => arr((x) => (order.push(name), name + x));
    expect(results(M.second(tag("a")), [[1, 2]])).toEqual([[1, "a2"]]);
    expect(results(M.parallel(tag("b"), tag("c")), [[1, 2]])).toEqual([["b1", "c2"]]);
    expect(results(M.fanout(tag("d"), tag("e")), [1])).toEqual([["d1", "e1"]]);
    expect(results(comp(M.constant(7), tag("f")), [1])).toEqual(["f7"]);
    expect(order).toEqual(["a", "b", "c", "d", "e", "f"]);
  });

  test("private state belongs to each place of use", () => {
    const d = delay(0);
    const total = scan(0, (sum, x) => sum + x);
    expect(results(d.pipe(d), [1, 2, 3, 4])).toEqual([0, 0, 1, 2]);
    expect(results(total.pipe(total), [1, 1, 1])).toEqual([1, 3, 6]);
  });

  test("an internal is shared, and a read sees this tick's write", () => {
    const counter = () => {
      const { n } = resources({ n: internal(0) });
      return proc()
        .read(n, "old")
        .write(n, ({ old }) => old + 1)
        .read(n)
        .returns(({ n }) => n);
    };
    const shared = counter();
    expect(results(M.fanout(shared, shared), [0, 0])).toEqual([
      [1, 2],
      [3, 4],
    ]);
    expect(results(M.fanout(counter(), counter()), [0, 0])).toEqual([
      [1, 1],
      [2, 2],
    ]);
  });

  test("a callback sees the names so far, and the values that it keeps stay as they were", () => {
    const kept = [];
    const term = proc()
      .let("keys", (e) => (kept.push(e), Object.keys(e)))
      .feed("before", delay(null), (e) => e)
      .returns(({ before }) => before);
    expect(results(term, [1, 2, 3])).toStrictEqual([
      null,
      { arg: 1, keys: ["arg"] },
      { arg: 2, keys: ["arg"] },
    ]);
    expect(kept.map((e) => e.arg)).toEqual([1, 2, 3]);
  });

  test("an open proc can be continued in two ways", () => {
    const base = proc().let("a", ({ arg }) => arg + 1);
    const [left, right] = [2, 3].map((k) => base.let("b", ({ a }) => a * k).returns(({ b }) => b));
    expect(results(M.fanout(left, right), [1])).toEqual([[4, 6]]);
  });

  test("machines of one program share no state", () => {
    const [a, b] = [start(thermostat, { engine }), start(thermostat, { engine })];
    a.step({ temperature: 0, target: 20 });
    expect([a, b].map((machine) => machine.step({ temperature: 20, target: 20 }).heater)).toEqual([
      true,
      false,
    ]);
  });
});

test("run is lazy, and closes its source", () => {
  const log = [];
  function* readings() {
    try {
      for (;;) yield (log.push("read"), { temperature: 0, target: 20 });
    } finally {
      log.push("closed");
    }
  }
  const outputs = run(thermostat, readings());
  expect(log).toEqual([]);
  const [one] = outputs;
  expect([one, log]).toEqual([{ heater: true }, ["read", "closed"]]);
});

test("show", () => {
  const io = resources({ "a\nb": input() });
  expect(show(thermostat)).toBe(
    "get temperature >>> get target >>> get heating >>> arr >>> set heating >>> set heater",
  );
  expect(show(first(get(io["a\nb"]).pipe(identity())).pipe(delay(0)))).toBe(
    'first (get "a\\nb" >>> arr) >>> loop (arr)',
  );
});

test("public objects are frozen, and none can be mistaken for a promise", () => {
  const io = resources({ a: input() });
  for (const value of [io, io.a, identity(), proc(), thermostat]) {
    expect(Object.isFrozen(value)).toBe(true);
    expect("then" in value).toBe(false);
  }
});
