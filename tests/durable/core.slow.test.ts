// The pure core against one plain machine for each key, ticked punctually and never stored.
import fc from "fast-check";
import { asTerm, clock, eventInput, input, output, proc, program, resources, start } from "molholes";
import { parseSnapshot } from "molholes/host";
import { wakeIn } from "molholes/signals";
import { expect, test } from "vitest";
import { serviceOf } from "../../dist/durable/service.js";
import { fromText, toText } from "../../dist/durable/text.js";
import { fullMaker } from "../helpers/random-signals.js";
import { dice, digest, value } from "../helpers/random-terms.js";
import { range } from "../helpers/run.js";
import { beatWith } from "./helpers/programs.js";

/** A store in memory, which makes no request of its own. `log` has each key's `[name, at, value]`. */
function coreOf(subject, options) {
  const service = serviceOf(subject, { name: "test", ...options });
  const [stored, log] = [new Map(), []];
  function request(key, kind, now, inputs = {}) {
    const outcome = service.advance(key, stored.get(key), { kind, now, inputs: toText("inputs", inputs) });
    stored.set(key, outcome.instance);
    for (const { name, at, value: text } of outcome.outputs) log.push([key, name, at, fromText(text).value]);
    if (outcome.rejection) throw outcome.rejection.error;
    return outcome.reply;
  }
  return { request, stored, log };
}

const ignore = () => {};

const randomIo = resources({ dt: clock(), a: input(), b: input(), y: output(), step: output() });

/** A random program that also shows its `dt`. */
const randomProgram = (rolls) =>
  program(
    randomIo,
    proc()
      .read(randomIo.dt)
      .readAll(randomIo)
      .feed("inner", asTerm(fullMaker(rolls).program(2)), ({ a, b }) => ({ a, b }))
      .write(randomIo.y, ({ inner }) => digest([inner.y, inner.z]))
      .write(randomIo.step, "dt"),
  );

/** Runs one key by the rules of `onDemand()`. Time is in seconds. */
function plainInstance(subject, initial, retire, emit) {
  let [machine, inputs, time, restless] = [undefined, initial, 0, 0];
  const wait = () => (machine ? machine.dueIn() || (restless >= 100 ? 1 : 0) : Infinity);
  function tick(dt) {
    const outputs = machine.step({ ...inputs, dt });
    time += dt;
    if (machine.dueIn() > 0) restless = 0;
    emit(outputs, time);
    if (retire(outputs)) machine = undefined;
    return outputs;
  }
  function runUntil(now) {
    while (time + wait() <= now + 1e-9) {
      const dt = wait();
      restless = machine.dueIn() === 0 ? restless + 1 : 0;
      tick(dt);
    }
  }
  /** The programs magnify a difference in the last digit, so the core's `dt` is checked and then used. */
  function send(now, given, dt) {
    runUntil(now);
    if (!machine) [machine, inputs, time] = [start(subject, { engine: "reference" }), initial, now];
    [inputs, restless] = [{ ...inputs, ...given }, 0];
    expect(dt).toBeCloseTo(now - time, 9);
    const outputs = tick(dt);
    runUntil(now);
    return outputs;
  }
  return { send, runUntil, snapshot: () => machine?.snapshot() };
}

const events = fc.array(
  fc.record({
    key: fc.constantFrom("p", "q"),
    gap: fc.constantFrom(0, 125, 250, 1000, 3000),
    a: value,
    isDown: fc.boolean(),
  }),
  { minLength: 3, maxLength: 8 },
);

test("random programs give the outputs of a service that never stopped, however long the store was down", () => {
  let timerTicks = 0;
  fc.assert(
    fc.property(dice, events, fc.boolean(), (rolls, list, retires) => {
      const subject = randomProgram(rolls);
      const [initial, retire] = [{ a: 0, b: 0 }, ({ y }) => retires && y % 7 === 0];
      const core = coreOf(subject, { sinks: { y: ignore, step: null }, initial, retire });
      const expected = [];
      const plain = Object.fromEntries(
        ["p", "q"].map((key) => {
          const emit = ({ y }, time) => expected.push([key, "y", Math.ceil(time * 1000 - 1e-4) + 0, y]);
          return [key, plainInstance(subject, initial, retire, emit)];
        }),
      );
      let now = 0;
      for (const [index, { key, gap, a, isDown }] of list.entries()) {
        now += gap;
        // A store that is up wakes the key on time. One that was down finds it overdue.
        for (let wakeAt; !isDown && (wakeAt = core.stored.get(key)?.wakeAt ?? Infinity) <= now;)
          core.request(key, "wake", wakeAt);
        const given = { b: index + 1, ...(index % 2 === 0 && { a }) };
        const outputs = fromText(core.request(key, "send", now, given));
        expect(outputs).toEqual(plain[key].send(now / 1000, given, outputs.step));
      }
      for (const key of ["p", "q"]) {
        plain[key].runUntil(now / 1000 + 2);
        // Only wakes are made, so a deadline that the core failed to ask for would be missed.
        for (let wakeAt; (wakeAt = core.stored.get(key)?.wakeAt ?? Infinity) <= now + 2000;)
          core.request(key, "wake", wakeAt);
        const ofKey = (log) => log.filter(([owner]) => owner === key);
        expect(ofKey(core.log)).toEqual(ofKey(expected));
        const text = core.request(key, "snapshot", now + 2000);
        expect(text && parseSnapshot(text)).toEqual(plain[key].snapshot());
      }
      timerTicks += Math.max(0, expected.length - list.length);
    }),
  );
  expect(timerTicks).toBeGreaterThan(100);
});

test("past 10,000 missed deadlines, one tick takes the rest", () => {
  const { request, log, stored } = coreOf(beatWith(1), { sinks: { beat: ignore } });
  request("a", "send", 0);
  request("a", "wake", 50_000_500);
  const beats = log.map(([, , at, count]) => [at, count]);
  expect(beats).toEqual([...range(10_000).map((n) => [1000 * (n + 1), n + 1]), [50_000_500, 50_000]]);
  expect(stored.get("a").wakeAt).toBe(50_001_000);
});

const io = resources({ dt: clock(), wait: eventInput(), step: output() });

/** Asks for a tick after the last wait that it was given, again and again. */
const asking = program(
  io,
  proc()
    .read(io.dt)
    .readAll(io)
    .fold("seconds", 0, (seconds, { wait }) => wait ?? seconds)
    .feed("asked", wakeIn(), "seconds")
    .write(io.step, "dt"),
);

test("a restless program gets 100 ticks at once, and then one a second until an event comes", () => {
  const { request, log, stored } = coreOf(asking, { sinks: { step: ignore } });
  const steps = (...args) => (request("a", ...args), log.splice(0).map(([, , , dt]) => dt));
  expect(steps("send", 0, { wait: 0 })).toEqual(range(101).fill(0));
  expect(stored.get("a").wakeAt).toBe(1000);
  expect(steps("wake", 3000)).toEqual([1, 1, 1]);
  expect(steps("send", 3500, {})).toEqual([0.5]);
  expect(steps("send", 4000, { wait: 0 })).toEqual([0.5, ...range(100).fill(0)]);
});

test.each([
  [1e-12, 1],
  [1e300, Number.MAX_SAFE_INTEGER],
])("a wait of %d seconds gives a wake at %d", (wait, wakeAt) => {
  const { request, stored } = coreOf(asking, { sinks: { step: null } });
  request("a", "send", 0, { wait });
  request("a", "wake", 0);
  expect(stored.get("a").wakeAt).toBe(wakeAt);
});

test("a timer that throws a value with no text still sticks only its key", () => {
  const throwing = beatWith(1, () => {
    throw Object.create(null);
  });
  const { request } = coreOf(throwing, { sinks: { beat: null } });
  request("a", "send", 0);
  expect(() => request("a", "send", 1000)).toThrow("is stuck");
});
