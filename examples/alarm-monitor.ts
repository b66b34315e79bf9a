import { clock, eventInput, output, proc, program, resources } from "molholes";
import { edge, heldFor, hold, hysteresis, perKey, timeout } from "molholes/signals";

/** A reading. A `value` of `null` means that the sensor has been taken away. */
export interface Report {
  sensor: string;
  value: number | null;
}

export interface Alarm {
  sensor: string;
  reason: "hot" | "silent";
}

/** The logic of one sensor, from its values to its alarms. It counts as hot from 80 until it is back at 70. */
export const sensor = proc<Report["value"] | undefined>()
  .from(({ arg }) => arg ?? undefined)
  .pipe(hold(0))
  .pipe(hysteresis(70, 80))
  .pipe(heldFor(5 * 60))
  .pipe(edge())
  .as("hot")
  .feed("silent", timeout(30), "arg")
  .feed("forgotten", timeout(60 * 60), "arg")
  .returns(({ arg, hot, silent, forgotten }) => ({
    hot,
    silent,
    // A late tick can bring both the timeout and a reading. The sensor is then kept.
    gone: arg === undefined ? forgotten === true : arg === null,
  }));

const io = resources({
  dt: clock(),
  report: eventInput<Report>(),
  alarms: output<Alarm[]>(),
});

/** All sensors in one program, in memory. The alarm service runs the same `sensor` on disk. */
export const alarmMonitor = program(
  io,
  proc()
    .readAll(io)
    .from(({ report }) => report && [[report.sensor, report.value]])
    .pipe(perKey(sensor, { retire: ({ gone }) => gone }))
    .as("results")
    .write(io.alarms, ({ results = [] }) =>
      results.flatMap(([sensor, raised]) =>
        (["hot", "silent"] as const)
          .filter((reason) => raised[reason])
          .map((reason) => ({ sensor, reason })),
      ),
    ),
);
