import { input, internal, output, proc, program, resources, scan } from "molholes";

export const MINUTES_PER_TICK = 5;
export const HEATER_KW = 6;
const CAPACITY_KWH_PER_DEGREE = 4;

const io = resources({
  outside: input<number>(),
  wind: input<number>(),
  target: input<number>(),
  heater: output<boolean>(),
  inside: output<number>(),
  room: internal(18),
});

/** On half a degree below the target, off half a degree above it. */
const thermostat = scan(false, (wasOn, error: number) => error < (wasOn ? 0.5 : -0.5));

/** One room, which loses heat faster in the wind. It gives the next temperature. */
const warm = proc<{ on: boolean; room: number }>()
  .read(io.outside)
  .read(io.wind)
  .let("lossKw", ({ arg, outside, wind }) => (0.18 + 0.01 * wind) * (arg.room - outside))
  .let("netKwh", ({ arg, lossKw }) => (((arg.on ? HEATER_KW : 0) - lossKw) * MINUTES_PER_TICK) / 60)
  .returns(({ arg, netKwh }) => arg.room + netKwh / CAPACITY_KWH_PER_DEGREE);

export const house = program(
  io,
  proc()
    .read(io.room)
    .read(io.target)
    .feed("on", thermostat, ({ room, target }) => room - target)
    .feed("next", warm, ({ on, room }) => ({ on, room }))
    .write(io.room, ({ next }) => next)
    .write(io.inside, ({ next }) => next)
    .write(io.heater, ({ on }) => on),
);
