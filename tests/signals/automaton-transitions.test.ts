import { toMermaid } from "molholes";
import { automaton } from "molholes/signals";
import { afterEach, describe, expect, test, vi } from "vitest";
import { engines, thrown, through, timed } from "../helpers/run.js";

afterEach(() => vi.restoreAllMocks());

describe.each(engines)("%s", (engine) => {
  const modesOf = (term, steps, values = steps) =>
    timed(term, steps, values, { engine }).map(({ mode }) => mode);

  test.each([false, undefined, null, 0, -0, 0n, "", NaN, true, 1, "0", [[]], {}])(
    ".if treats %o as JavaScript's if does",
    (value) => {
      const term = automaton()
        .mode("shut")
        .if(({ arg }) => arg, "open")
        .mode("open")
        .start("shut");
      const mode = value ? "open" : "shut";
      expect(through(term, [value], { engine })).toStrictEqual([{ mode, payload: undefined }]);
    },
  );

  test.each([0, null, "", false, { floor: 2 }])(
    ".if carries the payload %o, given or computed",
    (payload) => {
      for (const given of [payload, () => payload]) {
        const term = automaton()
          .mode("a")
          .if(() => true, "b", given)
          .mode("b")
          .start("a");
        expect(through(term, [0], { engine })).toStrictEqual([{ mode: "b", payload }]);
      }
    },
  );

  test("the payload of an .if is computed only when it fires, from the names that its test saw", () => {
    const seen = [];
    const term = automaton()
      .if(
        ({ arg }) => arg === "any",
        "b",
        (names) => seen.push({ ...names }),
      )
      .mode("a", (mode) => mode.let("own", () => 1))
      .if(
        ({ arg }) => arg === "own",
        "a",
        (names) => seen.push({ ...names }),
      )
      .mode("b")
      .start("a", 0);
    through(term, ["none", "own", "any"], { engine });
    expect(seen).toEqual([
      { arg: "own", payload: 0, own: 1 },
      { arg: "any", mode: "a", payload: 1 },
    ]);
  });

  test("a mode that an .after resumes keeps its own time, and gets no overshoot", () => {
    const oven = automaton()
      .mode("baking")
      .if(({ arg }) => arg === "door", "paused")
      .after(10, "done")
      .mode("paused")
      .after(2, "baking", undefined, { resume: true })
      .mode("done")
      .start("baking");
    expect(modesOf(oven, [0, 6, 5, 3, 1], [0, "door", 0, 0, 0])).toEqual([
      "baking",
      "paused",
      "baking",
      "baking",
      "done",
    ]);
  });

  describe.each(["when", "if"])("a .%s that guards the callback of an .after", (kind) => {
    const retry = (seconds, resume) =>
      automaton()
        .mode("trying")
        .after(5, "waiting", 1)
        .mode("waiting")
        [kind](({ payload }) => payload >= 1, "failed")
        .after(seconds, "trying")
        .mode("failed")
        .when(() => false, "waiting", { resume })
        .start("trying");

    test.each([5, 7])("keeps it from being called when an .after enters the mode (dt %d)", (dt) => {
      const seconds = vi.fn(() => 1);
      expect(modesOf(retry(seconds, false), [0, dt])).toEqual(["trying", "failed"]);
      expect(seconds).not.toHaveBeenCalled();
    });

    test.each([5, 7])("keeps it from failing the tick of a mode that can be resumed (dt %d)", (dt) => {
      const waits = [{ seconds: 1 }];
      const term = retry(({ payload }) => waits[payload].seconds, true);
      expect(modesOf(term, [0, dt])).toEqual(["trying", "failed"]);
    });
  });
});

test("a statechart shows the whole condition of an .if, and what resumes", () => {
  const term = automaton()
    .mode("a")
    .if((e) => e.arg && e.payload, "b", 1, { resume: true })
    .mode("b")
    .after(2, "c", 1, { resume: true })
    .mode("c")
    .if(function () {}, "a")
    .start("a");
  const labels = [...toMermaid(term).matchAll(/==>\|"(.*)"\|/g)].map(([, label]) => label);
  expect(labels).toEqual(["arg #38;#38; payload, resuming", "after 2 s, resuming", "if"]);
});

test.each([
  ["if", () => true],
  ["after", 0],
])("options in the place of the payload of .%s stay a payload, with a warning", (kind, trigger) => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const payloadOf = (...rest) =>
    timed(
      automaton()
        .mode("a")
        [kind](trigger, "b", ...rest)
        .mode("b")
        .start("a"),
      1,
      [0],
    )[0].payload;
  expect(payloadOf({ resume: true }, {})).toEqual({ resume: true });
  expect(warn).not.toHaveBeenCalled();
  expect(payloadOf({ resume: true })).toEqual({ resume: true });
  expect(warn.mock.calls).toEqual([
    ["{ resume } is the fourth argument: pass undefined before it, as the payload of mode 'b'"],
  ]);
});

const always = () => true;

test.each([
  [
    (open) => open.if(true, "a"),
    ".if() expects a function, but got true: a test must be a function of the names",
  ],
  [(open) => open.if(always), ".if() expects a name, but got undefined"],
  [(open) => open.if(always, "b").start("a"), "mode 'b' is not defined"],
  [(open) => open.if(always, "a", 1, { resum: true }), '.if() expects the options resume, but got "resum"'],
  [(open) => open.if(always, "a", 1, true), ".if() expects a record of options"],
  [(open) => open.after(1, "a", 1, { resume: 1 }), ".after(), for resume, expects true or false"],
  [(open) => open.if(always, "a", 1, {}, 1), ".if() takes at most 4 arguments, but got 5"],
  [(open) => open.after(1, "a", 1, {}, 1), ".after() takes at most 4 arguments, but got 5"],
  [(open) => open.when(always, "a", {}, 1), ".when() takes at most 3 arguments, but got 4"],
  [(open) => open.mode("b", (mode) => mode, always), ".mode() takes at most 2 arguments, but got 3"],
  [(open) => open.start("a", 1, 2), ".start() takes at most 2 arguments, but got 3"],
])("a mistake in a transition is named (%#)", (extend, message) => {
  expect(thrown(() => extend(automaton().mode("a")))).toMatchObject({
    name: "UsageError",
    message: expect.stringContaining(message),
  });
});
