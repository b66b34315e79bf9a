// A restless program keeps asking for a tick at once, with no event and no changed input.
import { arr, scan } from "molholes";
import { latest, onDemand, poll, queue } from "molholes/host";
import { wakeIn } from "molholes/signals";
import { Subject } from "rxjs";
import { expect, test, vi } from "vitest";
import { collect, fakeTime, pass } from "../helpers/hosts.js";
import { around, range } from "../helpers/run.js";

fakeTime();

const alwaysDue = arr(() => 0).pipe(wakeIn());

/** Runs a term on demand, and collects the time of each tick and the inputs that it had. */
function ticksOf(term, source, options?) {
  const [times, inputs] = [[], []];
  const noted = arr((x) => (inputs.push(x), x)).pipe(term);
  const sinks = { y: () => times.push(performance.now()) };
  const connection = collect(source, { driver: onDemand(options), sinks }, around(noted, { timed: true }));
  return Object.assign(connection, { times, inputs });
}

test.each([
  ["a constant feed", () => latest(new Subject(), true)],
  ["an empty queue", () => queue(new Subject())],
  ["a poll that gives equal records", () => poll(() => ({ car: [true] }))],
])("with %s, the ticks after the first 100 follow-ups are 10 ms apart", async (_, source) => {
  const connection = ticksOf(alwaysDue, source(), { maxCatchUp: 0 });
  const { times, stop } = connection;
  await pass(505);
  stop();
  expect(times).toEqual([...range(101).map(() => 0), ...range(50).map((n) => 10 * (n + 1))]);
  expect([connection.droppedTime, vi.getTimerCount()]).toEqual([0, 0]);
});

test("100 follow-up ticks in a row are not delayed, however often they come", async () => {
  const events = new Subject();
  const countdown = scan(0, (left, x) => x ?? left - 1)
    .pipe(arr((left) => (left > 0 ? 0 : Infinity)))
    .pipe(wakeIn());
  const { times } = ticksOf(countdown, queue(events));
  await pass();
  for (const round of [1, 2, 3]) {
    events.next(100);
    await pass(5);
    expect(times).toHaveLength(1 + round * 101);
  }
});

test.each([
  ["an event", queue, [true, true]],
  ["a changed input", (feed) => latest(feed, 0), [1, 2]],
])("%s is ticked at once, and gets its own follow-ups", async (_, source, values) => {
  const feed = new Subject();
  const { times, inputs } = ticksOf(alwaysDue, source(feed));
  for (const value of values) {
    await pass(53);
    const [before, now] = [times.length, performance.now()];
    feed.next(value);
    await pass(2);
    expect([times[before], inputs[before], times.length - before]).toEqual([now, value, 101]);
  }
});

test("a feed that repeats its value gets one tick for each, and the program stays paced", async () => {
  const feed = new Subject();
  const { times } = ticksOf(alwaysDue, latest(feed, true));
  await pass(3);
  for (const _ of range(20)) {
    feed.next(true);
    await pass(3);
  }
  expect(times.slice(101)).toEqual(range(20).map((n) => 3 * (n + 1)));
});

test("a polled value that changes is new input", async () => {
  const work = range(300);
  const { times } = ticksOf(
    arr((item) => (item === undefined ? Infinity : 0)).pipe(wakeIn()),
    poll(() => work.shift()),
  );
  await pass(5);
  expect(times).toHaveLength(301);
});
