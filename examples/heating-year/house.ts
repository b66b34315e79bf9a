import { asTerm, input, output, proc, program, resources } from "molholes";
import { thermostat } from "../thermostat.js";

export const MINUTES_PER_TICK = 5;
export const HEATER_KW = 6;
const CAPACITY_KWH_PER_DEGREE = 4;
const START = 18;

const shared = resources({ outside: input<number>(), wind: input<number>(), inside: output<number>() });
const room = resources({ ...shared, heater: input<boolean>() });

/** One room, which loses heat faster in the wind. */
export const house = program(
  room,
  proc()
    .readAll(room)
    .fold("temperature", START, (was, e) => {
      const lossKw = (0.18 + 0.01 * e.wind) * (was - e.outside);
      const netKwh = (((e.heater ? HEATER_KW : 0) - lossKw) * MINUTES_PER_TICK) / 60;
      return was + netKwh / CAPACITY_KWH_PER_DEGREE;
    })
    .write(room.inside, "temperature"),
);

const io = resources({ ...shared, target: input<number>(), heater: output<boolean>() });

/** The closed loop: the thermostat sees the temperature that the house had after the previous tick. */
export const heatedHouse = program(
  io,
  proc()
    .readAll(io)
    .state("temperature", START)
    .feed("thermostat", asTerm(thermostat), (e) => e)
    .let("heater", (e) => e.thermostat.heater)
    .feed("house", asTerm(house), (e) => e)
    .let("inside", (e) => e.house.inside)
    .next("temperature", "inside")
    .write(io.inside, "inside")
    .write(io.heater, "heater"),
);
