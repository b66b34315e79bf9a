// The program behind the stored fixtures. It has every kind of state that the library saves, and it must
// not change: a new kind of state gets a program and fixtures of its own.
import {
  arr,
  clock,
  delay,
  eventInput,
  input,
  internal,
  loop,
  output,
  proc,
  program,
  resources,
  scan,
} from "molholes";
import * as S from "molholes/signals";
import { range } from "./run.js";

const io = resources({ dt: clock(), x: input(), ping: eventInput(), all: output(), odd: internal(null) });
const { seen } = resources({ seen: internal(0) });

const onNumbers = {
  delay: delay(0),
  scan: scan(0, (sum, x) => sum + x),
  loop: loop(
    1,
    arr(([x, s]) => [s, x - s]),
  ),
  edgeBy: S.edgeBy(0, (a, b) => a - b),
  edge: arr((x) => x > 3).pipe(S.edge()),
  timeStep: S.timeStep(),
  localTime: S.localTime(),
  integral: S.integral(),
  derivative: S.derivative(),
  delayBy: S.delayBy(1.25, 0),
  after: S.after(2),
  repeatedly: S.repeatedly(0.7),
  schedule: S.schedule([
    [1, "a"],
    [1.5, "b"],
  ]),
  pid: S.pid({ kp: 1, ki: 1, kd: 0.1, max: 9 }),
  lowPass: S.lowPass(0),
  rateLimit: S.rateLimit(2),
  hysteresis: S.hysteresis(1, 5),
  movingAverage: S.movingAverage(4),
  choose: arr((x) => [x > 2 ? "high" : "low", x]).pipe(
    S.choose({ high: S.integral(), low: delay(0), never: delay(0) }),
  ),
  ifElse: arr((x) => [x, x > 4]).pipe(S.ifElse(S.localTime(), delay(0))),
  reset: arr((x) => [x, x === 0]).pipe(S.reset(S.localTime())),
  keyed: arr(
    (x) =>
      new Map([
        ["a", x],
        [x > 1 ? 2 : 3, x],
      ]),
  ).pipe(S.keyed(S.integral())),
  modes: S.modes(S.goTo("wait", 0), {
    wait: proc()
      .feed("due", S.after(0.6))
      .returns(({ due, arg: [, n] }) => [n, due && S.goTo("rest", n + 1)]),
    rest: proc()
      .feed("due", S.after(1.1))
      .returns(({ due, arg: [, n] }) => [-n, due && S.goToNextTick("wait", n)]),
  }),
  counter: proc()
    .read(seen)
    .write(seen, (e) => e.seen + 1)
    .returns((e) => e.seen),
};
const onEvents = {
  hold: S.hold(0),
  accumulate: S.accumulate(0n, (sum, n) => sum + n),
  count: S.count(),
  take: S.take(5),
  drop: S.drop(5),
  delayEvents: S.delayEvents(1),
  debounce: S.debounce(0.3),
  throttle: S.throttle(0.9),
  timeout: S.timeout(0.3),
};

const feeding = (terms, select) => (open) =>
  Object.entries(terms).reduce((p, [name, term]) => p.feed(name, term, select), open);
const fed = feeding(
  onEvents,
  (e) => e.ping,
)(feeding(onNumbers, (e) => e.x)(proc().read(io.x).read(io.ping, "ping").read(io.odd)));

export const everything = program(
  io,
  fed
    .write(io.odd, ({ x }) => [NaN, undefined, -0, new Date(x), new Set([x]), new Map([[x, 1n]])])
    .write(io.all, (e) => e),
);

export const inputs = range(30).map((tick) => ({
  dt: 0.1,
  x: (tick * 3) % 7,
  ...(tick % 4 === 1 && { ping: BigInt(tick) }),
}));

/** The stored snapshot was taken after this many ticks, and the stored recording has the rest. */
export const SAVED_AFTER = 15;
