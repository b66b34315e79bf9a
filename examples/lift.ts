import { clock, eventInput, input, output, proc, program, resources } from "molholes";
import { automaton } from "molholes/signals";

const io = resources({
  dt: clock(),
  call: eventInput<0 | 1 | 2 | 3>(),
  blocked: input<boolean>(),
  stop: input<boolean>(),
  floor: output<number>(),
  moving: output<boolean>(),
  open: output<boolean>(),
});

type Panel = { calls: number[]; blocked: boolean; stop: boolean };

/** Picks the floor to serve next. */
type Goal = (calls: number[], floor: number) => number | undefined;

// The payload of each mode is the floor. A floor takes 2 s, and the doors stay open for 3.
const car = (goal: Goal) =>
  automaton<Panel, Record<"idle" | "moving" | "halted" | "open", number>>()
    .mode("idle")
    .when((e) => goal(e.arg.calls, e.payload) === e.payload && e.payload, "open")
    .when((e) => e.arg.calls.length > 0 && !e.arg.stop && e.payload, "moving")
    .mode("moving")
    .after(2, "idle", (e) => e.payload + Math.sign(goal(e.arg.calls, e.payload)! - e.payload))
    .when((e) => e.arg.stop && e.payload, "halted")
    .mode("halted")
    .when((e) => !e.arg.stop && e.payload, "moving", { resume: true })
    .mode("open")
    .when((e) => e.arg.blocked && e.payload, "open")
    .after(3, "idle", (e) => e.payload)
    .start("idle", 0);

export const liftWith = (goal: Goal) =>
  program(
    io,
    proc()
      .read(io.call)
      .read(io.blocked)
      .read(io.stop)
      .state("waiting", [] as number[])
      .let("calls", ({ waiting, call }) => [...new Set(waiting.concat(call ?? []))])
      .feed("car", car(goal), (e) => e)
      .let("open", (e) => e.car.mode === "open")
      .next("waiting", (e) => e.calls.filter((floor) => !e.open || floor !== e.car.payload))
      .write(io.floor, (e) => e.car.payload)
      .write(io.moving, (e) => e.car.mode === "moving")
      .write(io.open, "open"),
  );

/** It serves calls in the order in which they came. */
export const lift = liftWith((calls) => calls[0]);
