import fc from "fast-check";
import * as M from "molholes";
import {
  arr,
  delay,
  dup,
  fromYampa,
  get,
  identity,
  input,
  internal,
  mergeResources,
  normalForm,
  normalize,
  output,
  proc,
  program,
  resources,
  run,
  set,
  show,
  start,
  toYampa,
} from "molholes";
import * as Y from "molholes/yampa";
import { expect, test } from "vitest";
import { z } from "zod";
import { thermostat } from "../../../examples/thermostat.js";
import { fullMaker } from "../../helpers/random-signals.js";
import { dice, Maker, ticks, shaped, values as lists } from "../../helpers/random-terms.js";
import { around, engines, range, through } from "../../helpers/run.js";

const names = (list) => list.map(({ name }) => name);

test("the paper's worked example", () => {
  const io = resources({ r: input(), w: output() });
  const term = dup()
    .pipe(set(io.w))
    .pipe(get(io.r))
    .pipe(arr(([x, y]) => x + y));
  const { reads, writes, f } = normalForm(term);
  expect(show(normalize(term))).toBe("get r >>> arr >>> set w");
  expect([reads, writes, f([3, 4])]).toEqual([[io.r], [io.w], [7, 3]]);
});

test("a write that answers a read stays, and the read goes", () => {
  const { n } = resources({ n: internal(0) });
  expect(show(normalize(set(n).pipe(get(n))))).toBe("arr >>> set n");
});

test("private state turns into internals", () => {
  expect(show(normalize(delay(0).pipe(delay(0))))).toBe(
    "get delay >>> get delay#2 >>> arr >>> set delay >>> set delay#2",
  );
});

test("an open term is checked first", () => {
  const { a } = resources({ a: input() });
  expect(() => normalize(get(a).pipe(get(a)))).toThrow("input 'a' is read twice");
});

test("the shape of a normal form", () => {
  fc.assert(
    fc.property(dice, (rolls) => {
      const p = new Maker(rolls).program();
      const { reads, writes } = normalForm(p);
      expect(reads.map(({ kind }) => kind).join(" ")).toMatch(/^input input clock( internal)*$/);
      expect(writes.map(({ kind }) => kind).join(" ")).toMatch(/^(internal )*output output$/);
      for (const list of [reads, writes]) expect(new Set(list).size).toBe(list.length);
      const words = [...names(reads).map((n) => `get ${n}`), "arr", ...names(writes).map((n) => `set ${n}`)];
      expect(show(normalize(p))).toBe(words.join(" >>> "));
    }),
  );
});

test("an open term equals its normal form, and the term that a user builds from the parts", () => {
  fc.assert(
    fc.property(dice, lists, (rolls, list) => {
      const maker = new Maker(rolls);
      const shape = maker.shape();
      const [term] = maker.from(shape, 5);
      const values = shaped(shape, list);
      const { reads, writes, f } = normalForm(term);
      const rebuilt = [...reads.map(get), arr(f), ...writes.map(set)].reduce(M.comp);
      const observe = (t, engine) =>
        through([t, ...maker.internals.map(get)].reduce(M.comp), values, { engine });
      const wanted = observe(term, "reference");
      for (const engine of engines) expect(observe(normalize(term), engine)).toStrictEqual(wanted);
      expect(observe(rebuilt, "reference")).toStrictEqual(wanted);
    }),
  );
});

test("a program, its normal form, its merged form, its translation and the round trip give one stream", () => {
  const io = resources({ a: input(), b: input(), dt: M.clock(), y: output(), z: output() });
  fc.assert(
    fc.property(dice, ticks, fc.constantFrom(...engines), (rolls, inputs, engine) => {
      const p = fullMaker(rolls).program();
      const wanted = [...run(p, inputs, { engine: "reference" })];
      const merged = run(
        mergeResources(p),
        inputs.map((record) => ({ inputs: record })),
        { engine },
      );
      expect([...run(normalize(p), inputs, { engine })]).toStrictEqual(wanted);
      expect([...run(normalize(normalize(p)), inputs, { engine })]).toStrictEqual(wanted);
      expect([...merged].map(({ outputs }) => outputs)).toStrictEqual(wanted);
      expect([...Y.run(toYampa(p), inputs)]).toStrictEqual(wanted);
      expect([...run(fromYampa(io, toYampa(p)), inputs, { engine })]).toStrictEqual(wanted);
    }),
  );
});

test("the merged form has three resources, and still names a missing input", () => {
  const merged = mergeResources(thermostat);
  expect(show(merged)).toBe("get inputs >>> get state >>> arr >>> set state >>> set outputs");
  expect(() => start(merged).step({ inputs: { target: 1 } })).toThrow("input 'temperature' is missing");
});

test("the translation is a pure reducer", () => {
  const sf = toYampa(thermostat);
  const { v, f } = sf;
  const [outputs, warm] = f([{ temperature: 0, target: 20 }, Object.freeze(v)]);
  expect([Y.show(sf), v, outputs, warm]).toEqual([
    "loop (arr)",
    { heating: false },
    { heater: true },
    { heating: true },
  ]);
  expect([warm, v, warm].map((state) => f([{ temperature: 20, target: 20 }, state])[0].heater)).toEqual([
    true,
    false,
    true,
  ]);
  expect(() => f([{ temperature: 1 }, v])).toThrow("input 'target' is missing");
  expect(() => f([{ temperature: 1, target: 1 }, {}])).toThrow("the state lacks 'heating'");
});

test("a schema transforms once in every form", () => {
  const io = resources({ x: input(z.number().transform((n) => n + 1)), y: output() });
  const p = program(
    io,
    proc()
      .read(io.x)
      .write(io.y, ({ x }) => x),
  );
  const results = [
    start(normalize(p)).step({ x: 1 }),
    start(mergeResources(p)).step({ inputs: { x: 1 } }).outputs,
    Y.step(toYampa(p))({ x: 1 })[0],
    start(fromYampa(io, toYampa(p))).step({ x: 1 }),
  ];
  expect(results).toEqual(range(4).map(() => ({ y: 2 })));
});

test("a YampaCore step is persistent", () => {
  const start = Y.step(
    Y.loop(
      0,
      Y.arr(([x, sum]) => [sum + x, sum + x]),
    ),
  );
  const [one, next] = start(1);
  expect([one, next(2)[0], next(5)[0], start(3)[0]]).toEqual([1, 3, 6, 3]);
});

test("a YampaCore term inside a program has state for each use", () => {
  const late = Y.loop(
    0,
    Y.arr(([x, v]) => [v, x]),
  );
  expect(through(fromYampa(late).pipe(fromYampa(late)), [1, 2, 3])).toEqual([0, 0, 1]);
  expect(Y.show(Y.first(late).pipe(Y.arr(String)))).toBe("first (loop (arr)) >>> arr");
  expect(Y.normalize(Y.loop("outer", Y.first(late))).v).toEqual(["outer", 0]);
});

test("a Yampa term that omits an output is refused by name", () => {
  const p = fromYampa(
    resources({ y: output() }),
    Y.arr(() => ({})),
  );
  expect(() => start(p).step({})).toThrow("output 'y' is missing");
});

test.each(engines)("5,000 resources, normalised, on %s", (engine) => {
  const indexes = range(1667);
  const io = resources(
    Object.fromEntries(
      indexes.flatMap((i) => [
        [`in${i}`, input()],
        [`out${i}`, output()],
        [`sum${i}`, internal(0)],
      ]),
    ),
  );
  const add = arr(([[unit, x], sum]) => [[unit, x + sum], x + sum]);
  const lane = (i) =>
    get(io[`in${i}`])
      .pipe(get(io[`sum${i}`]))
      .pipe(add)
      .pipe(set(io[`sum${i}`]))
      .pipe(set(io[`out${i}`]));
  const record = Object.fromEntries(indexes.map((i) => [`in${i}`, i]));
  const [, second] = run(normalize(program(io, indexes.map(lane).reduce(M.comp))), [record, record], {
    engine,
  });
  expect(Object.values(second)).toEqual(indexes.map((i) => 2 * i));
});

test("50,000 stages normalise and translate", () => {
  const long = around(range(50_000).reduce((term) => term.pipe(M.scan(0, (_, x) => x + 1)), identity()));
  for (const engine of ["reference", "portable"])
    expect(start(normalize(long), { engine }).step({ x: 0 })).toEqual({ y: 50_000 });
  expect([...Y.run(toYampa(long), [{ x: 0 }])]).toEqual([{ y: 50_000 }]);
  const sf = range(50_000).reduce(
    (term) =>
      Y.comp(
        Y.arr((x) => x + 1),
        term,
      ),
    Y.arr((x) => x),
  );
  expect([...Y.run(sf, [0]), ...Y.run(Y.normalize(sf), [0])]).toEqual([50_000, 50_000]);
});

test("neither normalising nor YampaCore is a way round the size limit", () => {
  const big = normalize(
    range(12).reduce(
      (term) => term.pipe(term),
      arr((x) => x),
    ),
  );
  expect(() => range(10).reduce((term) => term.pipe(term), big)).toThrow("at most 1,000,000 nodes");
  expect(() => range(40).reduce((sf) => sf.pipe(sf), Y.arr(String))).toThrow("at most 1,000,000 nodes");
});
