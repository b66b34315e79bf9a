// Forms of random terms from molholes/signals, for the maker of random-terms.ts.
import { arr } from "molholes";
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
  S.timeout(0.3),
  S.after(0.5),
  S.repeatedly(0.3),
  S.schedule([
    [0.2, 1],
    [0.4, 2],
  ]),
];

const forms = [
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
    form(maker, () => maker.between(shape, "v", depth)),
    "v",
  ]);
  return maker;
}
