// The programs that the tests of durable instances run.
import { clock, eventInput, input, output, proc, program, resources } from "molholes";
import { automaton, repeatedly, timeout } from "molholes/signals";
import { z } from "zod";

const orderIo = resources({ dt: clock(), paid: eventInput(), email: output(), status: output() });

/** An order that is cancelled unless it is paid in time. */
export const orderWith = (seconds) =>
  program(
    orderIo,
    proc()
      .readAll(orderIo)
      .feed(
        "order",
        automaton()
          .mode("open")
          .when(({ arg }) => arg, "paid")
          .after(seconds, "cancelled")
          .mode("paid")
          .mode("cancelled")
          .start("open"),
        "paid",
      )
      .let("status", ({ order }) => order.mode)
      .fold("seen", ["open", "open"], ([, last], { status }) => [last, status])
      .write(orderIo.email, ({ seen: [before, now] }) => (before === now ? undefined : now))
      .write(orderIo.status, "status"),
  );

const counterIo = resources({ add: eventInput(z.number()), total: output() });

const counting = proc()
  .readAll(counterIo)
  .fold("total", 0, (total, { add = 0 }) => {
    if (add < 0) throw new RangeError("cannot subtract");
    return total + add;
  });

export const counter = program(counterIo, counting.write(counterIo.total, "total"));

/** The counter after an edit that adds state. */
export const counterWithTicks = program(
  counterIo,
  counting
    .fold("ticks", 0, (ticks) => ticks + 1)
    .write(counterIo.total, ({ total, ticks }) => `${total} in ${ticks}`),
);

const beatIo = resources({ dt: clock(), beat: output() });

/** Gives a running count at each period. `onBeat` may throw. */
export const beatWith = (seconds, onBeat = (_count) => {}) =>
  program(
    beatIo,
    proc()
      .feed("beats", repeatedly(seconds))
      .fold("count", 0, (count, { beats = 0 }) => count + beats)
      .write(beatIo.beat, ({ beats, count }) => beats && (onBeat(count), count)),
  );

const watchIo = resources({ dt: clock(), ping: eventInput(), silent: output() });

export const watchdogWith = (seconds, wrap = (term) => term) =>
  program(
    watchIo,
    proc()
      .readAll(watchIo)
      .feed("silent", wrap(timeout(seconds)), "ping")
      .write(watchIo.silent, "silent"),
  );

const keeperIo = resources({ dt: clock(), level: input(), keep: eventInput(), seen: output() });

/** Shows its `dt`, its plain input, and the last event that it was given. */
export const keeper = program(
  keeperIo,
  proc()
    .readAll(keeperIo)
    .read(keeperIo.dt)
    .fold("kept", null, (kept, { keep }) => keep ?? kept)
    .write(keeperIo.seen, ({ dt, level, kept }) => ({ dt, level, kept })),
);
