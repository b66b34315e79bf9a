// The program that the benchmarks of durable instances run: an alarm for a sensor that is hot or silent.
import { clock, eventInput, output, proc, program, resources } from "molholes";
import { edge, heldFor, hold, hysteresis, timeout } from "molholes/signals";

export const SILENCE_SECONDS = 3600;

const io = resources({
  dt: clock(),
  reading: eventInput<number>(),
  removed: eventInput(),
  alarm: output<"hot" | "silent" | undefined>(),
  gone: output<boolean>(),
});

export const sensor = program(
  io,
  proc()
    .readAll(io)
    .from("reading")
    .pipe(hold(0))
    .pipe(hysteresis(70, 80))
    .pipe(heldFor(300))
    .pipe(edge())
    .as("hot")
    .feed("silent", timeout(SILENCE_SECONDS), "reading")
    .write(io.alarm, ({ hot, silent }) => (silent ? "silent" : hot && "hot"))
    .write(io.gone, ({ removed }) => removed === true),
);
