// Timed programs have finitely many states, and the search through those sees what a real run sees.
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { arr, run } from "molholes";
import { always, and, eventually, implies, monitor, next, not, once, verify } from "molholes/logic";
import * as S from "molholes/signals";
import { expect, test } from "vitest";
import { around } from "../helpers/run.js";

const isSet = (x) => x !== undefined;
const keys = (term) => arr((x) => x && [[x, true]]).pipe(S.perKey(term));
const phases = S.automaton()
  .mode("idle")
  .when(({ arg }) => arg === 1, "busy", { resume: true })
  .mode("busy", (mode) => mode.from("arg").pipe(S.debounce(0.2)).as("calm"))
  .when(({ arg }) => arg === 2, "idle")
  .after(0.5, "cooling")
  .mode("cooling")
  .after(0.3, "idle")
  .start("idle");

const terms = {
  after: S.after(0.7),
  repeatedly: S.repeatedly(0.25),
  schedule: S.schedule([
    [0.2, 1],
    [0.4, 2],
  ]),
  debounce: S.debounce(0.3),
  throttle: S.throttle(0.3),
  "a trailing throttle": S.throttle(0.3, { trailing: true }),
  timeout: S.timeout(0.3),
  heldFor: arr(isSet).pipe(S.heldFor(0.3, { release: 0.2 })),
  delayBy: S.delayBy(0.3, 0),
  delayEvents: S.delayEvents(0.3),
  "an automaton": phases,
  "a choice": arr((x) => [x, x === 1]).pipe(S.ifElse(S.after(0.3), S.timeout(0.2))),
  reset: arr((x) => [x, x === 1]).pipe(S.reset(S.repeatedly(0.3))),
  recover: S.recover(S.debounce(0.2).pipe(arr((x) => (x === 2 ? x.y.z : x))), () => 0),
  perKey: keys(S.timeout(0.3)),
  "a monitor": monitor(
    always(implies(isSet, eventually(not(once(isSet, { seconds: 0.1 })), { seconds: 0.4 }))),
  ),
  "a monitor for each key": keys(monitor(always(implies(isSet, next(eventually(isSet, { seconds: 0.2 })))))),
};

const inputs = { x: [undefined, 1, 2], dt: [0.1, 0.2] };
const runs = fc.array(
  fc.record({ x: fc.constantFrom(undefined, ...inputs.x), dt: fc.constantFrom(...inputs.dt) }),
  { minLength: 40, maxLength: 40 },
);

test.each(Object.entries(terms))("%s", (_, term) => {
  const machine = around(term, { timed: true });
  expect(
    verify(
      machine,
      always(() => true),
      { inputs, maxStates: 5000 },
    ).verdict,
  ).toBe("proved");
  fc.assert(
    fc.property(runs, (ticks) => {
      const real = [...run(machine, ticks)].map((outputs, index) => ({ ...ticks[index], ...outputs }));
      const is = (index) => (t) => isDeepStrictEqual(t, real[index]);
      const happens = real.reduceRight(
        (rest, _, index) => (rest ? and(is(index), next(rest)) : is(index)),
        undefined,
      );
      expect(verify(machine, not(happens), { inputs }).trace).toEqual(real);
    }),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 40) },
  );
});

test("a deadline is proved to the tick", () => {
  const machine = around(S.timeout(30), { timed: true });
  const verdicts = [29.9, 30].map((seconds) => {
    const f = always(
      implies(
        (t) => isSet(t.x),
        eventually((t) => isSet(t.y), { seconds }),
      ),
    );
    const assume = always(implies((t) => isSet(t.x), next(always((t) => !isSet(t.x), { seconds: 30 }))));
    return verify(machine, f, { inputs: { x: [undefined, 1], dt: [0.1] }, assume }).verdict;
  });
  expect(verdicts).toEqual(["refuted", "proved"]);
});

test("state that grows inside a structure is named", () => {
  const counting = S.automaton()
    .mode("on", (mode) => mode.from("arg").pipe(S.count()).as("seen"))
    .start("on");
  const growing = (term) =>
    verify(
      around(term, { timed: true }),
      always(() => true),
      { inputs: { x: [1], dt: [1] }, maxStates: 100 },
    ).growing;
  expect(growing(counting)).toMatch(/^on\/seen\//);
  expect(growing(keys(S.localTime()))).toMatch(/localTime/);
});

test("a monitor that has reached its verdict is in one state, whatever it saw", () => {
  const watched = around(monitor(next(once(isSet, { ticks: [1, 9] }))));
  // The start, the two ways that the first tick can go, and the verdict.
  expect(
    verify(
      watched,
      always(() => true),
      { inputs: { x: [undefined, 1] } },
    ).states,
  ).toBe(4);
});

test("a key's monitor sees the whole time between its events, up to the end of its window", () => {
  const [isLock, isOpen] = ["lock", "open"].map((name) => (event) => event === name);
  const staysShut = monitor(always(implies(isLock, always(not(isOpen), { seconds: 3 }))));
  const doors = around(arr((x) => x && [["front", x]]).pipe(S.perKey(staysShut)), { timed: true });
  const alarmsWithin = (seconds) => {
    const isRecent = once((t) => isLock(t.x), { seconds });
    const rule = always(implies((t) => t.y?.[0][1] === false, isRecent));
    return verify(doors, rule, { inputs: { x: [undefined, "lock", "open"], dt: [1] } }).verdict;
  };
  expect([2, 3].map(alarmsWithin)).toEqual(["refuted", "proved"]);
});
