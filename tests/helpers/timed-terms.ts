// Random nested terms of every kind that has timed state. A term is generated as a recipe of plain data, so that
// a failing one can be shrunk and read. Every term takes `undefined`, 1 or 2.
import fc from "fast-check";
import {
  arr,
  asTerm,
  clock,
  fanout,
  fromYampa,
  identity,
  input,
  output,
  proc,
  resources,
  toYampa,
} from "molholes";
import { always, eventually, implies, monitor, next, not, once } from "molholes/logic";
import * as S from "molholes/signals";
import { digest } from "./random-terms.js";
import { around } from "./run.js";

const [isOne, isTwo] = [(x) => x === 1, (x) => x === 2];
const held = (term) => S.hold(2).pipe(term);

/** Terms that change only on an event or at a deadline, each made from two durations. */
export const timers = {
  after: (a) => S.after(a),
  repeatedly: (a) => S.repeatedly(a + 0.1),
  schedule: (a, b) =>
    S.schedule([
      [a, 1],
      [b, 2],
    ]),
  timeout: (a) => S.timeout(a),
  debounce: (a) => S.debounce(a),
  throttle: (a) => S.throttle(a),
  "trailing throttle": (a) => S.throttle(a, { trailing: true }),
  heldFor: (a, b) => held(arr(isOne).pipe(S.heldFor(a, { release: b }))),
  delayBy: (a) => held(S.delayBy(a, 2)),
  delayEvents: (a) => S.delayEvents(a),
  wakeIn: (a, b) => held(arr((x) => (x === 1 ? a : b || undefined)).pipe(S.wakeIn())),
  changes: () => S.changes(),
  "monitor of a response": (a) => monitor(always(implies(isOne, eventually(isTwo, { seconds: a })))),
  "monitor of a quiet time": (a, b) =>
    monitor(always(implies(isOne, next(always(not(isTwo), { seconds: [a, a + b] }))))),
  "monitor of the past": (a, b) => monitor(always(implies(isOne, once(isTwo, { seconds: [a, a + b] })))),
};

/** Terms whose result shows the length of a step. */
export const meters = {
  timeStep: () => S.timeStep(),
  localTime: () => S.localTime(),
  timeAverage: (a) => held(S.timeAverage(a)),
  pid: () => held(S.pid({ kp: 1, ki: 1, kd: 1 })),
};

/** Turns any result into an input. */
const asInput = (y) => (y === undefined || y === false ? undefined : 1 + (digest(JSON.stringify(y)) % 2));
const withHeld = (f) => fanout(S.hold(1), identity()).pipe(arr(([last, x]) => f(last, x)));
const throwOnTwo = ([x, y]) => {
  if (x === 2) throw new Error("two");
  return y;
};
const asRecord = (program) =>
  arr((x) => ({ x }))
    .pipe(asTerm(program))
    .pipe(arr(({ y }) => y));
const io = resources({ x: input(), y: output(), dt: clock() });

const feeding = (term) => (mode) => mode.feed("y", term, "arg");
const modeOf = (term, transition) =>
  proc()
    .feed("y", term, ({ arg }) => arg[0])
    .returns(({ arg, y }) => [y, transition(arg[0], y)]);

/** Each is made from two terms and two durations. */
export const structures = {
  sequence: (p, q) => p.pipe(fanout(identity(), arr(asInput).pipe(q))),
  both: (p, q) => fanout(p, q),
  choose: (p, q) => withHeld((last, x) => [last === 1 ? "p" : "q", x]).pipe(S.choose({ p, q })),
  ifElse: (p, q) => arr((x) => [x, x === 2]).pipe(S.ifElse(p, q)),
  reset: (p) => arr((x) => [x, x === 2]).pipe(S.reset(p)),
  recover: (p, q) => S.recover(fanout(identity(), p).pipe(arr(throwOnTwo)), arr(([x]) => x).pipe(q)),
  modes: (p, q) =>
    S.modes(S.goTo("p"), {
      p: modeOf(p, (x) => x === 2 && S.goTo("q")),
      q: modeOf(q, (x, y) => x === undefined && asInput(y) === 1 && S.goToNextTick("p")),
    }),
  automaton: (p, q, a, b) =>
    S.automaton()
      .mode("p", feeding(p))
      .if(({ arg }) => arg === 2, "rest")
      .after(a + 0.1, "q")
      .mode("q", feeding(q))
      .after(b, "p", undefined, { resume: true })
      .mode("rest")
      .when(({ arg }) => arg === 1, "p", { resume: true })
      .start("p"),
  "automaton with a callback": (p, _q, a, b) =>
    S.automaton()
      .mode("idle")
      .when(({ arg }) => arg, "busy")
      .mode("busy", feeding(p))
      .after(({ payload }) => (payload === 1 ? a : b), "idle")
      .start("idle"),
  keyed: (p) =>
    withHeld((last, x) => new Map(["always", last].map((key) => [key, x])))
      .pipe(S.keyed(p))
      .pipe(arr((results) => [...results])),
  perKey: (p) => S.map((x) => [["key", x]]).pipe(S.perKey(p)),
  "perKey with retire": (p) =>
    S.map((x) => [
      [x, 1],
      ["both", x],
    ]).pipe(S.perKey(p, { retire: (y) => asInput(y) === 1 })),
  asTerm: (p) => asRecord(around(p, { timed: true })),
  "through Yampa": (p) => asRecord(fromYampa(io, toYampa(around(p, { timed: true })))),
};

const duration = fc.constantFrom(0, 0.1, 0.2, 0.3, 0.3, 0.7, 1);

export const leafRecipe = (kinds) => fc.tuple(fc.constantFrom(...kinds), duration, duration);

/** A recipe is `[kind, a, b]` or `[kind, a, b, p, q]`. */
export const structureRecipe = (kinds, child) =>
  fc.tuple(fc.constantFrom(...kinds), duration, duration, child, child);

export function recipes(leafKinds, depth) {
  if (depth === 0) return leafRecipe(leafKinds);
  const nested = structureRecipe(Object.keys(structures), recipes(leafKinds, depth - 1));
  return fc.oneof({ withCrossShrink: true }, leafRecipe(leafKinds), nested);
}

const leaves = { ...timers, ...meters };

export const termOf = ([kind, a, b, ...children]) =>
  children.length > 0 ? structures[kind](...children.map(termOf), a, b) : leaves[kind](a, b);

const tick = fc.record(
  {
    dt: fc.constantFrom(0, 0.1, 0.1, 0.1, 0.2, 0.25, 3),
    x: fc.constantFrom(undefined, undefined, undefined, 1, 2),
  },
  { noNullPrototype: true },
);

export const tickLists = (minLength, maxLength) => fc.array(tick, { minLength, maxLength, size: "max" });
