import fc from "fast-check";
import { identity, input, output, proc, program, resources, start } from "molholes";
import { connect, latest, onDemand, poll, queue } from "molholes/host";
import { after, debounce, integral, repeatedly, timeout, wakeIn } from "molholes/signals";
import { BehaviorSubject, of, Subject } from "rxjs";
import { expect, test, vi } from "vitest";
import { collect, fakeTime, isPending, pass } from "../helpers/hosts.js";
import { around } from "../helpers/run.js";

const time = fakeTime();

/** Runs a term on demand, and collects each tick's time and result. */
function timed(term, source, options) {
  const seen = [];
  const sinks = { y: (y) => seen.push([performance.now(), y]) };
  const p = around(term, { timed: true });
  return Object.assign(collect(source, { driver: onDemand(options), sinks }, p), { seen });
}
const nothing = poll(() => undefined);

test("it ticks at the start, on events and at deadlines, and holds no timer in between", async () => {
  const keys = new Subject();
  const { seen } = timed(debounce(2), queue(keys));
  await pass(10_000);
  expect(vi.getTimerCount()).toBe(0);
  keys.next("a");
  await pass(500);
  keys.next("b");
  await pass();
  expect(vi.getTimerCount()).toBe(1);
  await pass(100_000);
  expect([seen, vi.getTimerCount()]).toEqual([
    [
      [0, undefined],
      [10_000, undefined],
      [10_500, undefined],
      [12_500, "b"],
    ],
    0,
  ]);
});

test("a continuous term asks for no tick", async () => {
  const { seen } = timed(integral(), latest(new Subject(), 1));
  await pass(10_000);
  expect([seen, vi.getTimerCount()]).toEqual([[[0, 0]], 0]);
});

test("sources that change together are seen in one tick", async () => {
  const io = resources({ a: input(), b: input(), y: output() });
  const sum = program(
    io,
    proc()
      .read(io.a)
      .read(io.b)
      .write(io.y, ({ a, b }) => a + b),
  );
  const [a, b, seen] = [new BehaviorSubject(1), new BehaviorSubject(-1), []];
  const sources = { a: latest(a, 0), b: latest(b, 0) };
  connect(sum, { sources, sinks: { y: (y) => seen.push(y) }, driver: onDemand() });
  for (const n of [2, 3]) {
    await pass();
    a.next(n);
    b.next(-n);
  }
  await pass();
  expect(seen).toEqual([0, 0, 0]);
});

test("once its feeds have ended it lets timers fire, and then ends", async () => {
  const { seen, done } = timed(debounce(2), queue(of("a")));
  await pass(1999);
  expect(await isPending(done)).toBe(true);
  await pass(1);
  await done;
  expect(seen.at(-1)).toEqual([2000, "a"]);
});

test("a program with a timer needs no feed, and one with neither ticks once", async () => {
  const [timer, plain] = [timed(after(3), nothing), timed(identity(), nothing)];
  await pass(3000);
  await Promise.all([timer.done, plain.done]);
  expect([timer.seen.at(-1), timer.seen.length, plain.seen.length]).toEqual([[3000, true], 2, 1]);
});

test("a sleep of a year is no stall, and takes one tick", async () => {
  const year = 365 * 86_400;
  const connection = timed(after(year), nothing, { maxCatchUp: 0 });
  await pass(year * 1000);
  expect([connection.seen.slice(1), connection.droppedTime]).toEqual([[[year * 1000, true]], 0]);
});

test("a timer that fires early causes no tick", async () => {
  const { seen } = timed(after(1), nothing);
  await pass();
  time.stalled -= 0.5;
  await pass(1001);
  expect(seen.slice(1)).toEqual([[1000.5, true]]);
});

test("only time past a deadline is a stall", async () => {
  const onDroppedTime = vi.fn();
  const connection = timed(repeatedly(60), nothing, { maxCatchUp: 2, onDroppedTime });
  await pass();
  time.stalled += 500_000;
  await pass(60_000);
  expect([connection.seen.at(-1), connection.droppedTime]).toEqual([[560_000, 1], 498]);
  expect(onDroppedTime.mock.calls).toEqual([[498]]);
  await pass(58_000);
  expect(connection.seen.slice(2)).toEqual([[618_000, 1]]);
});

test("a period does not drift, though timers count whole milliseconds", async () => {
  const { seen, stop } = timed(repeatedly(1 / 60), nothing);
  await pass(10_000);
  stop();
  expect([seen.length, seen.at(-1), vi.getTimerCount()]).toEqual([601, [10_000, 1], 0]);
});

test("a program that is always due yields to the event loop", async () => {
  const { seen, stop, done } = timed(
    wakeIn(),
    poll(() => 0),
  );
  setTimeout(() => stop(), 0);
  await pass();
  await done;
  expect([seen.length, vi.getTimerCount()]).toEqual([100, 0]);
});

test("a restored program keeps its deadline", async () => {
  const p = around(timeout(30), { timed: true });
  const machine = start(p);
  for (const dt of [0, 20]) machine.step({ dt, x: undefined });
  const { seen, done } = collect(nothing, { driver: onDemand(), snapshot: machine.snapshot() }, p);
  await pass(10_000);
  await done;
  expect(seen).toEqual([undefined, true]);
});

test("it fires what a tick on every millisecond fires, at the same times", async () => {
  const milliseconds = fc.integer({ min: 1, max: 40 });
  const timers = fc.constantFrom(debounce, timeout, repeatedly, after);
  await fc.assert(
    fc.asyncProperty(timers, milliseconds, fc.array(milliseconds), async (timer, wait, gaps) => {
      // Half a millisecond keeps events and deadlines from falling together.
      const term = timer(timer === repeatedly ? wait / 1000 : (wait - 0.5) / 1000);
      const [events, origin] = [new Subject(), Date.now()];
      const { seen, stop } = timed(term, queue(events));
      const { step } = start(around(term, { timed: true }));
      const wanted = [[0, step({ dt: 0, x: undefined }).y]];
      for (const gap of [...gaps, 50]) {
        await pass(gap);
        events.next(gap);
        for (let n = 0; n < gap; n++)
          wanted.push([Date.now() - origin - gap + n + 1, step({ dt: 0.001, x: undefined }).y]);
        wanted.push([Date.now() - origin, step({ dt: 0, x: gap }).y]);
      }
      await pass();
      stop();
      const fired = (ticks) => ticks.filter(([, y]) => y !== undefined);
      expect(fired(seen).map(([at, y]) => [at - origin, y])).toEqual(fired(wanted));
    }),
    { numRuns: 30 },
  );
});
