import { clock, eventInput, output, proc, program, resources } from "molholes";
import { sensor } from "../alarm-monitor.js";

const io = resources({
  dt: clock(),
  value: eventInput<number | null>(),
  hot: output<true | undefined>(),
  silent: output<true | undefined>(),
  gone: output<boolean>(),
});

/** The program of one sensor. `durable` runs an instance of it for each sensor's name. */
export const sensorAlarms = program(
  io,
  proc()
    .readAll(io)
    .feed("alarms", sensor, "value")
    .write(io.hot, ({ alarms }) => alarms.hot)
    .write(io.silent, ({ alarms }) => alarms.silent)
    .write(io.gone, ({ alarms }) => alarms.gone),
);
