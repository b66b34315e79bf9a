// An event that reaches a key on the tick on which a timer retires it.
import { internal, proc, resources } from "molholes";
import * as S from "molholes/signals";
import { describe, expect, test } from "vitest";
import { engines, timed } from "../helpers/run.js";

const _ = undefined;

describe.each(engines)("%s", (engine) => {
  /** The results of one key, tick by tick. */
  function resultsOf(term, steps, events, retire = (_result) => true) {
    const fleet = S.map((event) => [["key", event]]).pipe(S.perKey(term, { retire }));
    return timed(fleet, steps, events, { engine }).map((pairs) => pairs?.map(([, result]) => result));
  }

  const session = proc()
    .feed("silent", S.timeout(30), "arg")
    .returns(({ arg, silent }) => (silent ? "silent" : arg === "bye" ? arg : _));

  test("a late event starts a new instance", () => {
    expect(resultsOf(S.timeout(30), [0, 30.01, 30], [1, 1, _])).toEqual([_, [true], [true]]);
    expect(resultsOf(S.debounce(1), [0, 5, 1], ["a", "b", _])).toEqual([_, ["a"], ["b"]]);
    expect(resultsOf(S.after(1), [0, 5, 1], ["a", "b", _])).toEqual([_, [true], [true]]);
    expect(resultsOf(session, [0, 31, 30], ["hi", "bye", _])).toEqual([_, ["silent", "bye"], _]);
  });

  test("the old instance never sees a late event", () => {
    const batch = proc()
      .feed("size", S.count(), "arg")
      .feed("closed", S.after(10))
      .returns(({ size, closed }) => closed && size);
    expect(resultsOf(batch, [0, 1, 10, 10], [1, 1, 1, _])).toEqual([_, _, [2], [1]]);
    // On the deadline the event is in time, and counts once.
    expect(resultsOf(batch, [0, 1, 9, 10], [1, 1, 1, _])).toEqual([_, _, [3], _]);
  });

  test("an event on the deadline starts a new instance if the result does not use it", () => {
    const events = ["a", _, _, "b", _, _, _];
    expect(resultsOf(S.debounce(0.3), 0.1, events)).toEqual([_, _, _, ["a"], _, _, ["b"]]);
    expect(resultsOf(S.delayEvents(0.3), 0.1, events)).toEqual([_, _, _, [["a"]], _, _, [["b"]]]);
  });

  test("an event on the deadline of a timeout is in time", () => {
    expect(resultsOf(session, [0, 30, 30], ["hi", "hi", _])).toEqual([_, _, ["silent"]]);
    expect(resultsOf(session, [0, 30, 30], ["hi", "bye", _])).toEqual([_, ["bye"], _]);
  });

  test("a late event that retires the key itself is delivered once", () => {
    const isBye = (result) => result === "bye";
    const polite = proc()
      .feed("silent", S.timeout(30), "arg")
      .returns(({ arg, silent }) => (arg === "bye" ? arg : silent));
    expect(resultsOf(polite, [0, 31, 30], ["hi", "bye", _], isBye)).toEqual([_, ["bye"], _]);
  });

  test("a term that throws on its timer's tick can still be retired by an event", () => {
    const term = proc()
      .feed("due", S.after(1))
      .returns(({ arg, due }) => due && arg.toUpperCase());
    expect(resultsOf(term, [0, 2], ["a", "b"])).toEqual([_, ["B"]]);
  });

  test("only the ticks that count write to an internal", () => {
    const { log } = resources({ log: internal("") });
    const logging = proc()
      .read(log)
      .write(log, (e) => `${e.log} ${e.arg ?? "timer"}`)
      .feed("result", session, "arg")
      .returns("result");
    const logged = proc()
      .feed("results", S.perKey(logging, { retire: () => true }), ({ arg }) => [["key", arg]])
      .read(log)
      .returns("log");
    expect(timed(logged, [0, 31], ["a", "b"], { engine }).at(-1)).toBe(" a timer b");
    expect(timed(logged, [0, 30], ["a", "bye"], { engine }).at(-1)).toBe(" a bye");
  });
});
