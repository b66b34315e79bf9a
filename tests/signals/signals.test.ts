import fc from "fast-check";
import { fanout, start, toYampa } from "molholes";
import * as S from "molholes/signals";
import { describe, expect, test } from "vitest";
import { around, engines, range, thrown, timed } from "../helpers/run.js";

const _ = undefined;
const firing = (results) => results.flatMap((result, tick) => (result === undefined ? [] : [tick]));

describe.each(engines)("%s", (engine) => {
  const at = (term, dt, values) => timed(term, dt, values, { engine });
  const idle = (term, dt, ticks) => at(term, dt, range(ticks));

  test.each([0, false, "", null, NaN])("%s is a payload", (p) => {
    const events = [p, _, p];
    for (const term of [
      S.take(5),
      S.drop(0),
      S.filter(() => true),
      S.map((x) => x),
      S.throttle(0),
      S.debounce(0),
    ])
      expect(at(term, 1, events)).toEqual(events);
    expect(at(S.hold("none"), 1, [_, p, _])).toEqual(["none", p, p]);
    expect(at(S.count(), 1, events)).toEqual([1, 1, 2]);
    expect(
      at(
        S.merge((l, r) => [l, r]),
        1,
        [
          [p, _],
          [_, p],
          [p, p],
          [_, _],
        ],
      ),
    ).toEqual([p, p, [p, p], _]);
    expect(
      at(S.gate(), 1, [
        [p, true],
        [p, false],
      ]),
    ).toEqual([p, _]);
    expect(
      at(S.sample(), 1, [
        [1, p],
        [2, _],
      ]),
    ).toEqual([1, _]);
    expect(at(S.delayEvents(1), 1, events)).toEqual([_, [p], _]);
    expect(at(S.debounce(1), 1, events)).toEqual([_, p, _]);
    expect(at(S.timeout(1), 1, events)).toEqual([_, true, _]);
    expect(idle(S.after(1, p), 1, 3)).toEqual([_, p, _]);
  });

  test("with steps of 0.1, half a second is five ticks", () => {
    const once = range(12).map((tick) => (tick === 3 ? "e" : _));
    expect(firing(idle(S.after(0.5), 0.1, 12))).toEqual([5]);
    expect(firing(idle(S.repeatedly(0.5), 0.1, 12))).toEqual([5, 10]);
    expect(
      firing(
        idle(
          S.schedule([
            [0.1, 1],
            [0.2, 2],
            [0.5, 3],
          ]),
          0.1,
          12,
        ),
      ),
    ).toEqual([1, 3, 8]);
    expect(firing(at(S.delayEvents(0.5), 0.1, once))).toEqual([8]);
    expect(firing(at(S.debounce(0.5), 0.1, once))).toEqual([8]);
    expect(firing(at(S.timeout(0.5), 0.1, once))).toEqual([8]);
    expect(firing(idle(S.throttle(0.5), 0.1, 12))).toEqual([0, 5, 10]);
    expect(idle(S.delayBy(0.5, -1), 0.1, 200)).toEqual(range(200).map((tick) => Math.max(-1, tick - 5)));
  });

  test("all events that are due on one tick are fired", () => {
    expect(at(S.repeatedly(1), [0, 3.5, 0.25, 0.25], range(4))).toEqual([_, 3, _, 1]);
    expect(at(S.delayEvents(1), [0, 0, 0.5, 2], ["a", "b", "c", _])).toEqual([_, _, _, ["a", "b", "c"]]);
    expect(
      idle(
        S.schedule([
          [1, "a"],
          [0, "b"],
          [1, "c"],
        ]),
        5,
        3,
      ),
    ).toEqual([_, ["a", "b", "c"], _]);
  });

  test("debounce, throttle and timeout", () => {
    const events = ["a", "b", _, "c", _, _, _, "d", _, _];
    expect(at(S.debounce(2), 1, events)).toEqual([_, _, _, "b", _, "c", _, _, _, "d"]);
    expect(at(S.throttle(2), 1, events)).toEqual(["a", _, _, "c", _, _, _, "d", _, _]);
    expect(firing(at(S.timeout(2), 1, events))).toEqual([5, 9]);
  });

  test("a dt of 0 never gives NaN", () => {
    const terms = [
      S.derivative(),
      S.integral(),
      S.pid({ kp: 1, ki: 1, kd: 1 }),
      S.lowPass(0),
      S.lowPass(1),
      S.rateLimit(Infinity),
      S.localTime(),
    ];
    for (const term of terms)
      expect(at(term, [0, 0, 1, 0, 0], [1, 2, 2, 3, 3]).every(Number.isFinite)).toBe(true);
    expect(at(S.integral({ rule: "trapezoid" }), 0, [Infinity, Infinity])).toEqual([0, 0]);
    expect(at(S.derivative(), [9, 1, 0, 1], [0, 2, 5, 6])).toEqual([0, 2, 2, 4]);
    expect(at(S.delayBy(1, "none"), [0, 0, 1], ["a", "b", "c"])).toEqual(["none", "none", "b"]);
  });

  test("free fall by the trapezoid rule is the closed form, at uneven steps", () => {
    const fall = S.integral({ initial: 3 }).pipe(S.integral({ initial: 100, rule: "trapezoid" }));
    const steps = range(200).map((tick) => 0.01 * (1 + (tick % 7)));
    for (const [t, y] of at(
      fanout(S.localTime(), fall),
      steps,
      steps.map(() => -9.81),
    ))
      expect(y).toBeCloseTo(100 + 3 * t - (9.81 * t * t) / 2, 9);
  });

  test("the step response of the low-pass filter is the closed form, at uneven steps", () => {
    for (const [t, y] of at(fanout(S.localTime(), S.lowPass(2)), [0, 0.1, 3, 0.5, 0], [0, 1, 1, 1, 1]))
      expect(y).toBeCloseTo(1 - Math.exp(-t / 2), 12);
  });

  test("hysteresis, rate limit and time step", () => {
    expect(at(S.hysteresis(1, 3), 1, [2, 3, 2, NaN, 1, 2])).toEqual([false, true, true, true, false, false]);
    expect(at(S.rateLimit(2, 1), 0.5, [5, 9, 9, 0, 6.25])).toEqual([5, 6, 7, 6.5, 6.25]);
    expect(at(S.timeStep(), [9, 1, 2], range(3))).toEqual([0, 1, 2]);
  });

  test.each([1, -1])("a PID controller of sign %i reaches its limit, and does not wind up there", (sign) => {
    const controller = S.pid({ kp: 0.25 * sign, ki: sign, min: -1, max: 1 });
    for (const error of [1, -1]) {
      const results = at(controller, 0.5, [...range(100).map(() => error), -error, -error]);
      expect(results.map((u) => u * sign * error).slice(0, 4)).toEqual([0.25, 0.75, 1, 1]);
      expect(results.slice(-2).map((u) => u * sign * error + 0)).toEqual([0.5, 0]);
    }
  });

  test("a moving average is the mean of a slice", () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 90 }),
        fc.array(fc.integer(), { maxLength: 300, size: "max" }),
        (length, values) => {
          const mean = (list) => list.reduce((a, b) => a + b) / list.length;
          expect(at(S.movingAverage(length), 1, values)).toEqual(
            values.map((_, i) => mean(values.slice(Math.max(0, i + 1 - length), i + 1))),
          );
        },
      ),
      { numRuns: 30 },
    );
    expect(at(S.movingAverage(2), 1, [1e300, 1, NaN, 1, 3, 5]).slice(3)).toEqual([NaN, 2, 4]);
  });
});

test("a period of 1 s at 60 ticks a second fires every 60 ticks, for 10 million ticks", () => {
  const { step } = start(around(S.repeatedly(1), { timed: true }));
  let wrong = 0;
  for (let tick = 0; tick <= 10_000_000; tick++)
    if (step({ dt: 1 / 60, x: 0 }).y !== (tick > 0 && tick % 60 === 0 ? 1 : undefined)) wrong++;
  expect(wrong).toBe(0);
});

test("timers are on time for any decimal step, and never a tick early", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 999 }), fc.integer({ min: 1, max: 300 }), (ms, ticks) => {
      const fired = (seconds) => firing(timed(S.after(seconds), ms / 1000, range(ticks + 2)));
      expect([fired((ms * ticks) / 1000), fired((ms * ticks) / 1000 + 1e-9)]).toEqual([[ticks], [ticks + 1]]);
    }),
  );
});

test("a long queue keeps its order, and stays shallow", () => {
  const { v, f } = toYampa(around(S.delayBy(20_000, -1), { timed: true }));
  let [outputs, state, wrong] = [undefined, v, 0];
  for (const x of range(50_000)) {
    [outputs, state] = f([{ dt: 1, x }, state]);
    if (outputs.y !== Math.max(-1, x - 20_000)) wrong++;
  }
  expect(wrong).toBe(0);
  expect(f([{ dt: 2, x: 0 }, structuredClone(state)])[0]).toEqual({ y: 30_001 });
});

test("queues are never changed in place, so an old state can be stepped again", () => {
  const freeze = (value) => (
    typeof value === "object" && Object.values(Object.freeze(value)).forEach(freeze),
    value
  );
  const { v, f } = toYampa(around(fanout(S.delayBy(80, 0), S.movingAverage(80)), { timed: true }));
  range(300).reduce((state, x) => {
    f([{ dt: 50, x: -1 }, freeze(state)]);
    const [{ y }, next] = f([{ dt: 1, x }, state]);
    expect(y).toEqual([Math.max(0, x - 80), (x + Math.max(0, x - 79)) / 2]);
    return next;
  }, v);
});

test("a timed term needs a clock", () => {
  expect(thrown(() => around(S.keyed(S.integral()))).faults).toEqual([
    {
      code: "no-clock",
      name: "integral",
      message: "'integral' needs time, but the program has no clock: add dt: clock() to its resources",
    },
  ]);
});

test.each([
  [() => S.after(-1), "after() expects a finite number of seconds, 0 or more, but got -1"],
  [() => S.repeatedly(0), "repeatedly() expects a finite number of seconds, above 0"],
  [() => S.delayBy(NaN, 0), "delayBy() expects"],
  [
    () =>
      S.schedule([
        [1, 1],
        [-1, 2],
      ]),
    "for entry 1",
  ],
  [() => S.take(1.5), "take() expects a whole number"],
  [() => S.movingAverage(0), "movingAverage() expects a whole number, 1 or more"],
  [() => S.pid({ ki: 1 }), "pid(), for kp, expects a finite number, but got undefined"],
  [() => S.pid({ kp: 1, min: 2, max: 1 }), "has min 2 above max 1"],
  [() => S.hysteresis(2, 1), "has low 2 above high 1"],
  [() => S.integral({ rule: "simpson" }), 'but got "simpson"'],
  [() => S.pid({ kp: 1, Ki: 2 }), 'pid() expects the options kp, ki, kd, min, max, but got "Ki"'],
  [() => S.merge(), "merge() expects a function"],
  [() => S.choose({}), "one or more terms"],
])("a bad argument (%#)", (action, message) => {
  expect(action).toThrow(message);
});
