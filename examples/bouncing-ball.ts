import {
  clock,
  eventInput,
  input,
  output,
  proc,
  program,
  resources,
} from "molholes";
import { goTo, goToNextTick, integral, modes } from "molholes/signals";

const GRAVITY = 9.81;

const io = resources({
  dt: clock(),
  bounce: input<number>(),
  kick: eventInput(),
  height: output<number>(),
});

interface World {
  bounce: number;
  kick: true | undefined;
}

const ball = modes(goTo("flying", { height: 2, speed: 0 }), {
  // The trapezoid rule is exact for free fall.
  flying: proc<[World, { height: number; speed: number }]>()
    .feed("gained", integral(), () => -GRAVITY)
    .let("speed", ({ arg: [, launch], gained }) => launch.speed + gained)
    .feed("risen", integral({ rule: "trapezoid" }), ({ speed }) => speed)
    .returns(({ arg: [{ bounce, kick }, launch], risen }) => {
      const height = Math.max(0, launch.height + risen);
      // A kick waits a tick: the new flight would see the same event, and start another, without end.
      if (kick) return [height, goToNextTick("flying", { height, speed: 6 })];
      if (launch.height + risen >= 0) return [height, undefined];
      const speed =
        bounce * Math.sqrt(launch.speed ** 2 + 2 * GRAVITY * launch.height);
      return [
        0,
        speed < 0.3 ? goTo("resting") : goTo("flying", { height: 0, speed }),
      ];
    }),

  resting: proc<[World, undefined]>().returns(({ arg: [{ kick }] }) => [
    0,
    kick && goToNextTick("flying", { height: 0, speed: 6 }),
  ]),
});

export const bouncingBall = program(
  io,
  proc()
    .read(io.bounce)
    .read(io.kick)
    .feed("height", ball, ({ bounce, kick }) => ({ bounce, kick }))
    .write(io.height, ({ height }) => height),
);
