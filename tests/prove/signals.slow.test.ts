// Every export of molholes/signals is handled or refused, as the table in docs/proofs.md says.
import { readFileSync } from "node:fs";
import { arr, identity } from "molholes";
import { onDemand } from "molholes/host";
import { always, number, oneOf } from "molholes/logic";
import { prove } from "molholes/prove";
import * as signals from "molholes/signals";
import { expect, test } from "vitest";
import { around } from "../helpers/run.js";

const level = () => number(-10, 10);
const event = () => oneOf(undefined, level());
const flag = () => oneOf(false, true);
const positive = (x) => x > 0;
const gains = { kp: 1, ki: 0.5, kd: 0.25, min: -1, max: 1 };
const switching = (go) =>
  signals.modes(signals.goTo("low"), {
    low: arr(([x]) => [0, x > 5 ? go("high") : undefined]),
    high: arr(([x]) => [1, x < 0 ? go("low") : undefined]),
  });

const isSmall = (y) => y === undefined || Math.abs(y) <= 10;
const isEvent = (y) => y === undefined || y === true;
const isBit = (y) => y === 0 || y === 1;
const isBoolean = (y) => typeof y === "boolean";
const isNumber = (y) => typeof y === "number";

/** For each export: a term, the values of its input, and something that is true of its output. */
const CASES = {
  accumulate: [() => signals.accumulate(0, Math.max), event, isSmall],
  after: [() => signals.after(1), level, isEvent],
  automaton: [
    () =>
      signals
        .automaton()
        .mode("a")
        .if(({ arg }) => arg > 0, "b")
        .mode("b")
        .after(1, "a")
        .start("a"),
    level,
    (y) => y.mode !== "c",
  ],
  changes: [() => signals.changes(), level, isSmall],
  choose: [
    () => signals.choose({ a: signals.hold(0), b: identity() }),
    () => [oneOf("a", "b"), level()],
    isSmall,
  ],
  count: [() => signals.count(), event, (y) => y >= 0],
  debounce: [() => signals.debounce(1), event, isSmall],
  delayBy: [() => signals.delayBy(1, 0), level, isSmall],
  delayEvents: [() => signals.delayEvents(1), event, () => true],
  derivative: [() => signals.derivative(), level, isNumber],
  drop: [() => signals.drop(2), event, isSmall],
  edge: [() => signals.edge(), flag, isEvent],
  edgeBy: [() => signals.edgeBy(0, (a, b) => (b > a ? b : undefined)), level, isSmall],
  filter: [() => signals.filter(positive), event, (y) => !(y <= 0)],
  gate: [() => signals.gate(), () => [event(), flag()], isSmall],
  goTo: [() => switching(signals.goTo), level, isBit],
  goToNextTick: [() => switching(signals.goToNextTick), level, isBit],
  heldFor: [() => signals.heldFor(1, { release: 0.5 }), flag, isBoolean],
  hold: [() => signals.hold(0), event, isSmall],
  hysteresis: [() => signals.hysteresis(0, 1), level, isBoolean],
  ifElse: [() => signals.ifElse(signals.hold(0), identity()), () => [level(), flag()], isSmall],
  integral: [() => signals.integral(), level, isNumber],
  keyed: [() => signals.keyed(signals.count()), () => ({ a: level() }), () => true],
  localTime: [() => signals.localTime(), level, (y) => y >= 0],
  lowPass: [() => signals.lowPass(1), level, isNumber],
  map: [() => signals.map(Math.abs), event, isSmall],
  merge: [() => signals.merge(Math.max), () => [event(), event()], isSmall],
  modes: [() => switching(signals.goTo), level, isBit],
  movingAverage: [() => signals.movingAverage(3), level, isNumber],
  perKey: [() => signals.perKey(signals.count()), () => [["a", level()]], () => true],
  pid: [() => signals.pid(gains), level, isNumber],
  rateLimit: [() => signals.rateLimit(1), level, isSmall],
  recover: [
    () =>
      signals.recover(
        arr((x) => x.missing.field),
        () => 0,
      ),
    level,
    isBit,
  ],
  regulate: [() => signals.regulate(gains), () => ({ setpoint: level(), measured: level() }), isNumber],
  repeatedly: [() => signals.repeatedly(1), level, (y) => y === undefined || y >= 1],
  reset: [() => signals.reset(signals.hold(0)), () => [event(), flag()], isSmall],
  sample: [() => signals.sample(), () => [level(), event()], isSmall],
  schedule: [
    () =>
      signals.schedule([
        [1, "a"],
        [1, "b"],
      ]),
    level,
    (y) => y === undefined || y.length <= 2,
  ],
  take: [() => signals.take(2), event, isSmall],
  throttle: [() => signals.throttle(1, { trailing: true }), event, isSmall],
  timeAverage: [() => signals.timeAverage(1), level, isNumber],
  timeStep: [() => signals.timeStep(), level, (y) => y >= 0],
  timeout: [() => signals.timeout(1), event, isEvent],
  wakeIn: [() => signals.wakeIn(), () => oneOf(undefined, number(1, 2)), (y) => y === undefined],
};

function namesInRow(title) {
  const rows = readFileSync("docs/proofs.md", "utf8")
    .split("\n")
    .filter((line) => line.startsWith(`| ${title} `));
  return rows.flatMap((row) => Array.from(row.split("|")[2].matchAll(/`(\w+)`/g), ([, name]) => name));
}

const [handled, refused] = [namesInRow("handled"), namesInRow("refused")];

test("the manual's table has every export once", () => {
  expect(new Set([...handled, ...refused])).toEqual(new Set(Object.keys(signals)));
  expect(handled.length + refused.length).toBe(Object.keys(signals).length);
});

function proveCase(name) {
  const [make, values, isRight] = CASES[name];
  const options = { inputs: { x: [values()] }, driver: onDemand() };
  return prove(
    around(make(), { timed: true }),
    always((t) => isRight(t.y)),
    options,
  );
}

test.each(handled)("%s is handled", async (name) => {
  const result = await proveCase(name);
  expect(result.verdict, result.report).toBe("proved");
});

test.each(refused)("%s is refused", async (name) => {
  expect(await proveCase(name)).toMatchObject({ verdict: "unknown", reason: "unsupported" });
});
