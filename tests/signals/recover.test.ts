import { arr, input, internal, output, proc, program, resources, scan, start } from "molholes";
import { localTime, recover, timeout } from "molholes/signals";
import { describe, expect, test } from "vitest";
import { around, engines, timed, through } from "../helpers/run.js";

const failing = (test) =>
  arr((x) => {
    if (test(x)) throw x;
    return x;
  });

describe.each(engines)("%s", (engine) => {
  test("the term's state, its writes and its reads are undone", () => {
    const io = resources({ x: input(), y: output(), last: internal("none") });
    const term = proc()
      .read(io.x)
      .write(io.last, "x")
      .feed(
        "sum",
        scan(0, (sum, x) => sum + x),
        "x",
      )
      .write(io.y, "sum")
      .feed(
        "checked",
        failing((x) => x < 0),
        "x",
      )
      .returns(() => {});
    const fallback = proc()
      .read(io.x)
      .read(io.last)
      .write(io.y, (e) => [e.x, e.last, e.arg[1]])
      .returns(() => {});
    const { step } = start(program(io, recover(term, fallback)), { engine });
    expect([1, -5, 2].map((x) => step({ x }).y)).toEqual([1, [-5, 1, -5], 3]);
  });

  test("a function gets the input and the very value that was thrown, and may itself throw", () => {
    const token = Object.freeze({});
    const inner = recover(
      failing(() => true),
      (x, error) => {
        if (x === undefined) throw token;
        return x === error;
      },
    );
    expect(
      through(
        recover(inner, (_, error) => error),
        [token, undefined],
        { engine },
      ),
    ).toEqual([true, token]);
  });

  test("the dt of a failed tick is undone too, so the term's timers do not advance", () => {
    const term = proc().feed("t", localTime()).feed("x", failing(Boolean), "arg").returns("t");
    expect(
      timed(
        recover(term, () => "undone"),
        1,
        [false, false, true, false],
        { engine },
      ),
    ).toEqual([0, 1, "undone", 2]);
  });

  test("a timer that throws asks for no further tick", () => {
    const machine = start(
      around(
        recover(timeout(5).pipe(failing(Boolean)), () => "failed"),
        { timed: true },
      ),
      { engine },
    );
    const tick = (dt) => [machine.step({ dt, x: undefined }).y, machine.dueIn()];
    expect([tick(0), tick(5), tick(1)]).toEqual([
      [undefined, 5],
      ["failed", Infinity],
      [undefined, 4],
    ]);
  });
});
