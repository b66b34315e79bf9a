// Forms of random terms from molholes/signals, for the maker of random-terms.ts.
import { arr, asTerm } from "molholes";
import * as S from "molholes/signals";
import { digest, Maker } from "./random-terms.js";
import { range } from "./run.js";

const numeric = [
  S.integral(),
  S.derivative(),
  S.localTime(),
  S.delayBy(0.3, 0),
  S.movingAverage(3),
  S.pid({ kp: 1, ki: 2, kd: 1, max: 9 }),
  S.lowPass(1),
  S.rateLimit(3),
  S.hysteresis(2, 6),
  S.timeAverage(0.5),
  S.wakeIn(),
  S.changes(),
];
const eventful = [
  S.hold(0),
  S.count(),
  S.take(2),
  S.drop(1),
  S.edge(),
  S.delayEvents(0.3),
  S.debounce(0.3),
  S.throttle(0.3),
  S.throttle(0.3, { trailing: true }),
  S.heldFor(0.2, { release: 0.3 }),
  S.timeout(0.3),
  S.after(0.5),
  S.repeatedly(0.3),
  S.schedule([
    [0.2, 1],
    [0.4, 2],
  ]),
];

function automaton(maker, depth) {
  const names = ["a", "b", "c"].slice(0, 1 + maker.roll(3));
  const number =
    (f = maker.fn()) =>
    (...args) =>
      digest(f(...args));
  const when = (open, f = number()) =>
    open.when(
      maker.reader((...args) => ((n) => n % 4 === 0 && n)(f(...args))),
      maker.pick(names),
      { resume: maker.roll(2) === 1 },
    );
  const after = (open, f = number()) =>
    open.after(
      maker.pick([0.2, 1, 0, maker.reader((...args) => (f(...args) % 4) / 4)]),
      maker.pick(names),
      maker.pick([7, maker.reader(number())]),
      { resume: maker.roll(2) === 1 },
    );
  const condition = (open, f = number()) =>
    open.if(
      maker.reader((...args) => f(...args) % 4 === 0),
      maker.pick(names),
      maker.pick([7, maker.reader(number())]),
      { resume: maker.roll(2) === 1 },
    );
  const some = (open, kinds) => range(maker.roll(3)).reduce((last) => maker.pick(kinds)(last), open);
  const defined = names.reduce(
    (open, name) =>
      some(
        open.mode(name, (body) => maker.extend(body, depth)[0]),
        [when, condition, after],
      ),
    some(S.automaton(), [when, condition]),
  );
  return defined.start("a", 0).pipe(arr((result) => digest(Object.entries(result))));
}

/** Throws after the term has run, so that there is something to undo. */
const fragile = (term) =>
  term.pipe(
    arr((y) => {
      if (digest(y) % 3 === 0) throw digest(y);
      return y;
    }),
  );

const forms = [
  (maker, _, depth) => automaton(maker, depth),
  (_, inner) => S.recover(fragile(inner()), arr(([x]) => x).pipe(inner())),
  (maker, inner) => S.recover(fragile(inner()), maker.fn()),
  (_, inner) =>
    arr((x) => range(digest(x) % 3).map((index) => [digest([x, index]) % 3, [x]]))
      .pipe(S.perKey(inner(), { retire: (result) => digest(result) % 5 === 0 }))
      .pipe(arr(digest)),
  (maker, _, depth) =>
    arr((x) => ({ a: x, b: 1 }))
      .pipe(asTerm(maker.program(Math.min(depth, 1) - 1)))
      .pipe(arr(({ y, z }) => digest([y, z]))),
  (maker) => arr((x) => digest(x) % 9).pipe(maker.pick(numeric)),
  (maker) => arr((x) => digest(x) % 3 || undefined).pipe(maker.pick(eventful)),
  (_, inner) => arr((x) => [x, digest(x) % 3 === 0]).pipe(S.reset(inner())),
  (_, inner) => arr((x) => [digest(x) % 2 ? "a" : "b", x]).pipe(S.choose({ a: inner(), b: inner() })),
  (_, inner) =>
    arr((x) => new Map(range(digest(x) % 3).map((key) => [key, x])))
      .pipe(S.keyed(inner()))
      .pipe(arr((results) => digest([...results]))),
  (_, inner) => {
    // Only `a` switches at once, so every tick ends.
    const mode = (next) =>
      arr(([x]) => x)
        .pipe(inner())
        .pipe(arr((y) => [y, digest(y) % 3 ? undefined : next(digest(y))]));
    return S.modes(S.goTo("a"), { a: mode((n) => S.goTo("b", n)), b: mode((n) => S.goToNextTick("a", n)) });
  },
];

/** A maker of terms that use time, events and structures too. */
export function fullMaker(rolls) {
  const maker = new Maker(rolls);
  maker.extras = forms.map((form) => (_, shape, depth) => [
    form(maker, () => maker.between("v", "v", depth), depth),
    "v",
  ]);
  return maker;
}
