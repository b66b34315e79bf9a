import fc from "fast-check";
import { clock, input, output, proc, program, resources, start } from "molholes";
import { after, automaton, goTo, localTime, modes } from "molholes/signals";
import { describe, expect, test } from "vitest";
import { around, engines, range, thrown, through, timed } from "../helpers/run.js";

// Random automata, as data. Times are whole tenths of a second here, so that the model's arithmetic is exact.
const name = fc.constantFrom("a", "b", "c");
const when = fc.record({ on: fc.nat(3), to: name, resume: fc.boolean(), isCondition: fc.boolean() });
const deadline = fc.record({
  tenths: fc.constantFrom(0, 3, 5, 10, 12),
  isComputed: fc.boolean(),
  to: name,
  resume: fc.boolean(),
});
const transitions = fc.array(fc.oneof(when, deadline), { maxLength: 3 });
const charts = fc.record({
  common: fc.array(when, { maxLength: 1 }),
  a: transitions,
  b: transitions,
  c: transitions,
});
const ticks = fc.array(fc.record({ x: fc.nat(12), tenths: fc.constantFrom(0, 1, 1, 3, 3, 7, 40) }), {
  minLength: 20,
  maxLength: 50,
});

/** What docs/automata.md says, as plainly as possible. */
function model(chart, inputs) {
  const fresh = () => ({ runs: 0, local: 0, time: 0 });
  const left = {};
  let [mode, payload, now, seen] = ["a", 0, fresh(), 0];
  const run = (tenths) => {
    if (now.runs++ > 0) now.local += tenths;
    seen = tenths;
  };
  const go = ({ to, resume }, carried) => {
    left[mode] = now;
    [mode, payload, now] = [to, carried, (resume && left[to]) || fresh()];
    run(0);
  };
  return inputs.map(({ x, tenths }, tick) => {
    run(tenths);
    if (tick > 0) now.time += tenths;
    const applying = () => [...chart.common, ...chart[mode]];
    const fired = applying().find((each) => ("on" in each ? each.on === x : now.time >= each.tenths));
    if (fired && "on" in fired) go(fired, payload + 1);
    else if (fired) {
      const overshoot = now.time - fired.tenths;
      go(fired, payload + 100);
      if (!fired.resume && !chart[mode].some((each) => overshoot >= each.tenths)) now.time = overshoot;
      const event = applying().find((each) => each.on === x);
      if (event) go(event, payload + 1);
    }
    return {
      mode,
      payload,
      runs: now.runs,
      local: expect.closeTo(now.local / 10, 9),
      dt: seen / 10,
      before: now.runs - 1,
    };
  });
}

function build(chart) {
  const io = resources({ dt: clock(), x: input(), y: output() });
  const body = (mode) =>
    mode
      .state("before", 0)
      .let("runs", (e) => e.before + 1)
      .next("before", "runs")
      .feed("local", localTime())
      .read(io.dt);
  function add(open, { on, to, resume, tenths, isComputed, isCondition }) {
    const seconds = isComputed ? () => tenths / 10 : tenths / 10;
    if (on === undefined) return open.after(seconds, to, (e) => e.payload + 100, { resume });
    if (isCondition)
      return open.if(
        (e) => (e.arg === on ? "yes" : null),
        to,
        (e) => e.payload + 1,
        { resume },
      );
    return open.when((e) => e.arg === on && e.payload + 1, to, { resume });
  }
  const term = ["a", "b", "c"]
    .reduce(
      (open, mode) => chart[mode].reduce(add, open.mode(mode, body)),
      chart.common.reduce(add, automaton()),
    )
    .start("a", 0);
  return program(io, proc().from(io.x).pipe(term).to(io.y));
}

const switches = (seen) => seen.filter((mode, tick) => tick > 0 && mode !== seen[tick - 1]).length;

describe.each(engines)("%s", (engine) => {
  test("random automata agree with the model, across a restore", () => {
    fc.assert(
      fc.property(charts, ticks, fc.nat(19), (chart, inputs, cut) => {
        const p = build(chart);
        let machine = start(p, { engine });
        const results = inputs.map(({ x, tenths }, tick) => {
          if (tick === cut) machine = start(p, { engine, snapshot: machine.snapshot() });
          return machine.step({ x, dt: tenths / 10 }).y;
        });
        expect(results).toEqual(model(chart, inputs));
      }),
    );
  });

  test("two modes of 1 s at dt 0.3 switch 600 times in 600 s, and 500 times with `after` in `modes`", () => {
    const blink = automaton().mode("on").after(1, "off").mode("off").after(1, "on").start("on");
    expect(switches(timed(blink, 0.3, range(2001), { engine }).map(({ mode }) => mode))).toBe(600);
    const mode = (own, next) =>
      proc()
        .feed("due", after(1))
        .returns(({ due }) => [own, due && goTo(next)]);
    const old = modes(goTo("on"), { on: mode("on", "off"), off: mode("off", "on") });
    expect(switches(timed(old, 0.3, range(2001), { engine }))).toBe(500);
  });

  test("only false and undefined stay, and each mode shows its own names", () => {
    const term = automaton()
      .mode("wait", (mode) => mode.let("only", () => 1))
      .when(({ arg }) => arg, "got")
      .mode("got")
      .when(() => true, "wait")
      .start("wait");
    const waiting = (payload) => ({ mode: "wait", payload, only: 1 });
    expect(through(term, [false, undefined, 0, 0, null], { engine })).toStrictEqual([
      waiting(undefined),
      waiting(undefined),
      { mode: "got", payload: 0 },
      waiting(true),
      { mode: "got", payload: null },
    ]);
  });

  test("a transition of every mode sees the mode and its payload, and names are only text", () => {
    const odd = '"};throw 1;//\u2028${x}';
    const seen = [];
    const term = automaton()
      .when((e) => void seen.push(e), odd)
      .mode(odd, (mode) => mode.let(odd, () => 1))
      .start(odd, 5);
    expect(through(term, ["x"], { engine })).toEqual([{ mode: odd, payload: 5, [odd]: 1 }]);
    expect(seen).toStrictEqual([{ arg: "x", mode: odd, payload: 5 }]);
  });

  test("a deadline that is not a number fails the tick", () => {
    const term = automaton()
      .mode("a")
      .after(({ arg }) => arg, "a")
      .start("a");
    expect(thrown(() => timed(term, 1, [NaN], { engine }))).toMatchObject({
      code: "invalid-value",
      message: "in mode 'a', .after expects seconds, but got NaN",
    });
  });

  test("watch shows the state of a mode's body under its key", () => {
    const term = automaton()
      .mode("a", (mode) => mode.state("n", 0).next("n", "arg"))
      .start("a");
    const seen = [];
    start(around(term), { engine, watch: (state) => seen.push(state) }).step({ x: 4 });
    expect(seen).toMatchObject([{ automaton: { mode: "a", instance: { state: { "a/n": 4 } } } }]);
  });

  test("after goTo, the next mode reads no time from the clock", () => {
    const io = resources({ dt: clock(), x: input(), y: output() });
    const mode = (next) =>
      proc()
        .read(io.dt)
        .returns((e) => [e.dt, next && e.arg[0] && goTo(next)]);
    const term = modes(goTo("a"), { a: mode("b"), b: mode() });
    const { step } = start(program(io, proc().from(io.x).pipe(term).to(io.y)), { engine });
    expect([false, true, false].map((x) => step({ dt: 1, x }).y)).toEqual([1, 0, 1]);
  });
});

test("a snapshot in a mode that the program has lost is refused, and one from before a mode was added is accepted", () => {
  const withModes = (...names) =>
    around(names.reduce((open, each) => open.mode(each), automaton()).start(names[0]));
  const snapshot = start(withModes("a", "b")).snapshot();
  expect(start(withModes("c", "a"), { snapshot }).step({ x: 0 }).y.mode).toBe("a");
  expect(() => start(withModes("b"), { snapshot })).toThrow('it has the mode "a", which the program lacks');
});

test.each([
  [
    () =>
      automaton()
        .mode("a")
        .when(() => true, "b")
        .start("a"),
    "mode 'b' is not defined: add it with .mode, or correct the name",
  ],
  [() => automaton().mode("a").start("b"), "mode 'b' is not defined"],
  [() => automaton().mode("a").mode("a"), "mode 'a' is defined twice"],
  [() => automaton().after(1, "a"), ".after belongs to the mode above it"],
  [() => automaton().mode("a").after(-1, "a"), ".after() expects a finite number of seconds"],
  [
    () => automaton().mode("a", (mode) => mode.returns("arg")),
    "the body of mode 'a' must give its proc, still open",
  ],
  [() => automaton().mode("a", (mode) => mode.from("arg")), "a pipeline is left open"],
  [
    () =>
      automaton()
        .mode("a")
        .when(() => true, "a", { resum: true }),
    '"resum"',
  ],
  [() => around(automaton().mode("a")), "an automaton is not a term yet: end it with .start(mode)"],
])("a mistake gets the compiler's sentence (%#)", (action, sentence) => {
  expect(thrown(action)).toMatchObject({ name: "UsageError", message: expect.stringContaining(sentence) });
});
