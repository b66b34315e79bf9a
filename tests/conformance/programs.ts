// For each name of a trace, the term that it describes, from the public API and the trace's parameters.
import { arr, constant, delay, fanout, fst, identity, loop, parallel, proc, scan, second } from "molholes";
import {
  accumulate,
  after,
  choose,
  count,
  delayBy,
  delayEvents,
  derivative,
  drop,
  edge,
  edgeBy,
  filter,
  gate,
  goTo,
  hold,
  ifElse,
  integral,
  localTime,
  map,
  merge,
  modes,
  pid,
  repeatedly,
  reset,
  sample,
  schedule,
  take,
} from "molholes/signals";

const mod = (n, m) => ((n % m) + m) % m;
const update = (s, change) =>
  "add" in change ? s + change.add : "set" in change ? change.set : change.subtractFrom - s;

/** A level as an event, on the ticks of the event that it was computed from. */
const onEvents = (term) => fanout(term, identity()).pipe(sample());
const earliest = map(([value]) => value);
const notYet = fanout(identity(), constant(true).pipe(delay(false))).pipe(gate());
const either = (left, right) => arr((x) => Object.entries(x)[0]).pipe(choose({ left, right }));
const plus = (left, right) =>
  either(left.pipe(arr((left) => ({ left }))), right.pipe(arr((right) => ({ right }))));
const all = (terms) =>
  terms.reduceRight((rest, term) => fanout(term, rest).pipe(arr(([y, ys]) => [y, ...ys])), constant([]));

/**
 * Yampa's switches. `phases` are terms from `[input, payload]` to `[output, [phase, payload] | undefined]`.
 * A delayed switch of Yampa's also starts its successor at once, and only hides that tick's output: so
 * the old output travels with the payload, and the successor shows it on its first tick.
 */
function switched(delayed, [name, payload], phases) {
  const mode = (phase) =>
    proc()
      .feed("step", phase, ({ arg: [x, { payload }] }) => [x, payload])
      .feed("isFirst", delay(true), () => false)
      .let("shown", ({ arg: [, { cover }], step, isFirst }) => (isFirst && cover ? cover[0] : step[0]))
      .returns(({ shown, step: [, next] }) => [
        shown,
        next && goTo(next[0], { payload: next[1], cover: delayed && [shown] }),
      ]);
  return modes(
    goTo(name, { payload }),
    Object.fromEntries(Object.entries(phases).map(([key, phase]) => [key, mode(phase)])),
  );
}

const integrating = proc().feed("area", integral(), ({ arg: [[x]] }) => x);
const to = (phase, event) => (event === undefined ? undefined : [phase, event]);

const oneSwitch = (delayed) => () =>
  switched(delayed, ["before"], {
    before: integrating.returns(({ area, arg: [[, event]] }) => [[area, -1], to("after", event)]),
    after: integrating
      .feed("time", localTime())
      .returns(({ area, time, arg: [, k] }) => [[k + area, time], undefined]),
  });

const recursiveSwitch =
  (delayed) =>
  ({ init }) =>
    switched(delayed, ["phase", init], {
      phase: integrating
        .feed("event", notYet, ({ arg: [[, event]] }) => event)
        .returns(({ area, event, arg: [, k] }) => [k + area, to("phase", event)]),
    });

const replacing =
  (delayed) =>
  ({ init }) => {
    const phase = (term, events) => fst().pipe(parallel(term, events.pipe(map((name) => [name]))));
    const terms = {
      integral: integral(),
      localTime: localTime(),
      iPre: delay(init),
      negate: arr((x) => 0 - x),
    };
    const later = Object.entries(terms).map(([name, term]) => [name, phase(term, notYet)]);
    return switched(delayed, ["start"], {
      start: phase(integral(), identity()),
      ...Object.fromEntries(later),
    });
  };

/** The continuation is the integral with this tick's step taken back, and taken again with `-x`. */
const continuing =
  (delayed) =>
  ({ init, level, gain }) =>
    switched(delayed, ["before"], {
      before: proc()
        .feed("c", integral({ initial: init, rule: "backward" }), ({ arg: [x] }) => x)
        .feed("previous", delay(init), ({ c }) => c)
        .returns(({ c, previous }) => [
          c,
          c >= level ? ["after", { c, from: previous - (c - previous) }] : undefined,
        ]),
      after: proc()
        .feed("area", integral({ rule: "backward" }), ({ arg: [x] }) => 0 - x)
        .returns(({ area, arg: [, { c, from }] }) => [gain * (from + area) + c, undefined]),
    });

const timer = (shown, seconds, next) => after(seconds).pipe(arr((due) => [shown, due && goTo(next)]));

const systems = {
  "system-bouncing-ball": ({ g, height, e }) =>
    modes(goTo("flight", [height, 0]), {
      flight: proc()
        .feed("dv", integral(), () => -g)
        .let("v", ({ arg: [, [, v0]], dv }) => v0 + dv)
        .feed("dy", integral(), ({ v }) => v)
        .let("y", ({ arg: [, [y0]], dy }) => y0 + dy)
        .feed("hit", edge(), ({ y }) => y <= 0)
        .returns(({ y, v, hit }) => [[y, v], hit && goTo("flight", [0, -e * v])]),
    }),

  "system-pid": ({ kp, ki, kd, tau }) =>
    loop(
      0,
      proc()
        .feed("u", pid({ kp, ki, kd }), ({ arg: [r, m] }) => r - m)
        .feed("y", integral(), ({ u, arg: [, m] }) => (u - m) / tau)
        .returns(({ u, y }) => [[u, y], y]),
    ),

  "system-stopwatch": () =>
    proc()
      .feed(
        "running",
        accumulate(false, (running) => !running),
        ({ arg: [toggle] }) => toggle,
      )
      .feed("elapsed", reset(integral()), ({ running, arg: [, clear] }) => [
        Number(running),
        clear !== undefined,
      ])
      .feed("lap", sample().pipe(hold(0)), ({ elapsed, arg: [, , lap] }) => [elapsed, lap])
      .returns(({ running, elapsed, lap }) => [running, elapsed, lap]),

  "system-cruise-control": ({ v0, kp, ki, force, drag, step }) => {
    const obey = ([engaged, target], [command, v]) =>
      ({
        set: [true, v],
        cancel: [false, target],
        resume: [true, target],
        up: [engaged, target + step],
        down: [engaged, target - step],
      })[command];
    const auto = proc()
      .feed("area", reset(integral()), ({ arg }) => arg)
      .returns(({ area, arg: [e] }) => Math.max(0, Math.min(1, kp * e + ki * area)));
    return loop(
      v0,
      proc()
        .let("v", ({ arg }) => arg[1])
        .let("command", ({ arg }) => arg[0][2])
        .feed("setting", accumulate([false, v0], obey), ({ command, v }) => command && [command, v])
        .feed(
          "throttle",
          choose({ auto, manual: identity() }),
          ({ setting: [engaged, target], v, command, arg: [[pedal]] }) =>
            engaged ? ["auto", [target - v, command === "set"]] : ["manual", pedal],
        )
        .feed(
          "gained",
          integral(),
          ({ throttle, v, arg: [[, slope]] }) => force * throttle - drag * v - slope,
        )
        .returns(({ setting, throttle, gained }) => [[...setting, throttle, v0 + gained], v0 + gained]),
    );
  },
};

/** A key may list several names, which differ only in their inputs and parameters. */
const table = {
  accum: ({ init }) => onEvents(accumulate(init, update)),
  accumBy: ({ init, a }) => onEvents(accumulate(init, (s, k) => a * k - s)),
  accumFilter: ({ init, limit }) =>
    onEvents(accumulate([init], ([s], k) => (s + k >= limit ? [s + k - limit, s + k] : [s + k]))).pipe(
      map(([, z]) => z),
    ),
  "accumHold accumHold-late": ({ init }) => accumulate(init, update),
  "accumHoldBy accumHoldBy-late": ({ init, a }) => accumulate(init, (s, k) => a * k - s),
  "dAccumHold dAccumHold-late": ({ init }) => accumulate(init, update).pipe(delay(init)),
  "hold hold-late trackAndHold trackAndHold-late": ({ init }) => hold(init),
  "dHold dHold-late": ({ init }) => hold(init).pipe(delay(init)),
  count: () => onEvents(count()),
  "edge-starts-false edge-starts-true iEdge-false iEdge-true": ({ before }) => edge(before),
  edgeBy: ({ before, jump }) => edgeBy(before, (a, b) => (b - a > jump ? b - a : undefined)),
  "edgeJust-starts-absent edgeJust-starts-present": () =>
    edgeBy("present", (a, b) => (a === undefined ? b : undefined)),
  filterE: ({ m }) => filter((k) => mod(k, m) === 0),
  gate: () => gate(),
  lMerge: () => merge((l) => l),
  rMerge: () => merge((_, r) => r),
  mergeBy: ({ a }) => merge((l, r) => a * l - r),
  "notYet notYet-late": () => notYet,
  "once once-late": () => take(1),
  takeEvents: ({ n }) => take(n),
  dropEvents: ({ n }) => drop(n),
  now: ({ value }) => constant(value).pipe(take(1)),
  snap: () => take(1),

  "after-exact after-overshoot after-zero": ({ q, value }) => after(q, value),
  "afterEach afterEach-zero": (p) => schedule(p.schedule).pipe(earliest),
  afterEachCat: (p) => schedule(p.schedule),
  repeatedly: ({ q, value }) => repeatedly(q).pipe(map(() => value)),
  sample: ({ q }) => fanout(identity(), repeatedly(q)).pipe(sample()),
  "delay delay-short delay-zero": ({ q, init }) => delayBy(q, init),
  "delayEvent delayEvent-zero": ({ q }) => delayEvents(q).pipe(earliest),
  delayEventCat: ({ q }) => delayEvents(q),
  localTime: () => localTime(),
  derivative: () => derivative(),
  integral: () => integral(),
  imIntegral: ({ init }) => integral({ initial: init, rule: "backward" }),
  trapezoidIntegral: () => integral({ rule: "trapezoid" }),
  impulseIntegral: () =>
    parallel(
      integral(),
      accumulate(0, (sum, k) => sum + k),
    ).pipe(arr(([a, b]) => a + b)),

  iPre: ({ init }) => delay(init),
  sscan: ({ init, a, m }) => scan(init, (y, x) => mod(a * y + x, m)),
  loopPre: ({ init, a }) =>
    loop(
      init,
      arr(([x, s]) => [a * s + x, a * s + x]),
    ),
  "loopPre-nested": ({ init, a }) =>
    loop(
      init,
      loop(
        0,
        arr(([[x, s], r], w = x - a * s + a * r) => [[[w, s], w], w]),
      ).pipe(second(delay(0))),
    ),
  // The integral is fed the previous tick's value, so its backward rule is Yampa's rectangle.
  loopIntegral: ({ a }) =>
    loop(0, second(integral({ rule: "backward" })).pipe(arr(([x, y]) => [y, x - a * y]))),
  parB: ({ init }) => all([integral(), delay(init), derivative()]),
  parZ: ({ init }) =>
    all([integral(), delay(init), integral()].map((term, i) => arr((xs) => xs[i]).pipe(term))),

  "choice-fanin": () => either(integral(), count()),
  "choice-plus": () => plus(integral(), onEvents(count())),
  "choice-left-derivative": () => plus(derivative(), identity()),
  "choice-left-integral": () => plus(integral(), identity()),
  "choice-left-localTime": () => plus(localTime(), identity()),
  "choice-left-repeatedly": ({ q, value }) => plus(repeatedly(q).pipe(map(() => value)), identity()),
  "pause pause-starts-paused": ({ init }) =>
    ifElse(constant(undefined), fanout(integral(), localTime())).pipe(hold(init)),
  provided: ({ level }) =>
    modes(goTo("above"), {
      above: fst().pipe(
        fanout(
          integral(),
          arr((x) => (x > level ? undefined : goTo("below"))),
        ),
      ),
      below: fst().pipe(
        fanout(
          localTime().pipe(arr((t) => 0 - t)),
          arr((x) => (x > level ? goTo("above") : undefined)),
        ),
      ),
    }),

  "switch switch-time-zero": oneSwitch(false),
  "dSwitch dSwitch-time-zero": oneSwitch(true),
  "switch-recursive": recursiveSwitch(false),
  "dSwitch-recursive": recursiveSwitch(true),
  "rSwitch rSwitch-late": replacing(false),
  "drSwitch drSwitch-late": replacing(true),
  "kSwitch kSwitch-time-zero": continuing(false),
  dkSwitch: continuing(true),
  "switch-timer": ({ on, off }) =>
    modes(goTo("on"), { on: timer(true, on, "off"), off: timer(false, off, "on") }),
  "switch-cascade": () =>
    modes(goTo("phase", 0), {
      phase: proc()
        .feed("time", localTime())
        .returns(({ time, arg: [x, k] }) => [[k, time], x > k ? goTo("phase", k + 1) : undefined]),
    }),
  ...systems,
};

export const programs = new Map(
  Object.entries(table).flatMap(([names, build]) => names.split(" ").map((name) => [name, build])),
);
