import { identity, run, start } from "molholes";
import { parseSnapshot, record, replay, stringifySnapshot, ticksOf } from "molholes/host";
import { always, check } from "molholes/logic";
import { expect, test } from "vitest";
import { around } from "../helpers/run.js";

const echo = around(identity());
const lines = [];
const { step, snapshot } = record(echo, (line) => lines.push(line));
for (const x of [18, 95, 18]) step({ x });

test.each([
  ["start", () => start(echo, {}, {})],
  ["run", () => run(echo, [], {}, {})],
  ["record", () => record(echo, () => {}, {}, {})],
  ["replay", () => replay(echo, lines, {}, {})],
  ["ticksOf", () => ticksOf(echo, lines, {})],
  ["stringifySnapshot", () => stringifySnapshot(snapshot(), null, 2)],
  ["parseSnapshot", () => parseSnapshot(stringifySnapshot(snapshot()), () => {})],
])("%s refuses an extra argument", async (name, call) => {
  await expect(Promise.resolve().then(call)).rejects.toThrow(`${name}() takes at most`);
});

test("snapshots can still be converted with map", () => {
  expect([snapshot()].map(stringifySnapshot).map(parseSnapshot)).toEqual([snapshot()]);
});

const READ_ONCE = "the ticks of ticksOf() can be read only once";
const cool = always((t) => t.x < 90);

async function valuesIn(ticks) {
  const values = [];
  for await (const { x } of ticks) values.push(x);
  return values;
}

test.each([
  ["a whole loop", valuesIn],
  ["a check that stopped early", (ticks) => check(cool, ticks)],
  ["a loop that is still running", (ticks) => void valuesIn(ticks)],
  ["calls of next", (ticks) => Promise.all([1, 2, 3, 4].map(() => ticks.next()))],
])("ticksOf cannot be read again after %s", async (_, use) => {
  const ticks = ticksOf(echo, lines);
  await use(ticks);
  await expect(valuesIn(ticks)).rejects.toThrow(READ_ONCE);
});

test("one reading of ticksOf may begin with next, and go on as a loop", async () => {
  for (const ticks of [ticksOf(echo, lines), ticksOf(echo, lines)[Symbol.asyncIterator]()]) {
    await ticks.next();
    expect(await valuesIn(ticks)).toEqual([95, 18]);
  }
});

test("ending a loop over ticksOf closes its source", async () => {
  const source = lines.values();
  let isClosed = false;
  source.return = () => ((isClosed = true), { done: true });
  expect([(await check(cool, ticksOf(echo, source))).verdict, isClosed]).toEqual(["fails", true]);
});
