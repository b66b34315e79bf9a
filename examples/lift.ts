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

// The payload of each mode is the floor, which most transitions pass on.
const here = (e: { payload: number }) => e.payload;

// A floor takes 2 s. The doors close once they have been open and clear for 3 s.
const car = (goal: Goal) =>
  automaton<Panel, Record<"idle" | "moving" | "halted" | "open" | "held", number>>()
    .mode("idle")
    .if((e) => goal(e.arg.calls, e.payload) === e.payload, "open", here)
    .if((e) => e.arg.calls.length > 0 && !e.arg.stop, "moving", here)
    .mode("moving")
    .after(2, "idle", (e) => e.payload + Math.sign(goal(e.arg.calls, e.payload)! - e.payload))
    .if((e) => e.arg.stop, "halted", here)
    .mode("halted")
    .if((e) => !e.arg.stop, "moving", here, { resume: true })
    .mode("open")
    .if((e) => e.arg.blocked, "held", here)
    .after(3, "idle", here)
    .mode("held")
    .if((e) => !e.arg.blocked, "open", here)
    .start("idle", 0);

export const liftWith = (goal: Goal) =>
  program(
    io,
    proc()
      .readAll(io)
      // Feedback: the car needs the calls, and which calls are left depends on the car.
      .state("waiting", [] as number[])
      .let("calls", ({ waiting, call }) =>
        call === undefined || waiting.includes(call) ? waiting : [...waiting, call],
      )
      .feed("car", car(goal), (e) => e)
      .let("open", (e) => e.car.mode === "open" || e.car.mode === "held")
      .next("waiting", (e) => e.calls.filter((floor) => !e.open || floor !== e.car.payload))
      .write(io.floor, (e) => e.car.payload)
      .write(io.moving, (e) => e.car.mode === "moving")
      .write(io.open, "open"),
  );

/** It serves calls in the order in which they came. */
export const lift = liftWith((calls) => calls[0]);
