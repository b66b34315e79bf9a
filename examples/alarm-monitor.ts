import { clock, eventInput, output, proc, program, resources } from "molholes";
import {
  accumulate,
  edge,
  hold,
  hysteresis,
  keyed,
  timeout,
} from "molholes/signals";

/** A reading, or with `null` the news that the sensor has been taken away. */
export interface Report {
  sensor: string;
  value: number | null;
}

export interface Alarm {
  sensor: string;
  reason: "hot" | "silent";
}

const io = resources({
  dt: clock(),
  report: eventInput<Report>(),
  alarms: output<Alarm[]>(),
});

const roster = accumulate<readonly string[], Report>(
  [],
  (sensors, { sensor, value }) => {
    if (value === null) return sensors.filter((name) => name !== sensor);
    return sensors.includes(sensor) ? sensors : [...sensors, sensor];
  },
);

/** One sensor is hot from 80 until it is back at 70, and silent after 30 seconds with no reading. */
const sensor = proc<number | undefined>()
  .feed(
    "turnedHot",
    hold(0).pipe(hysteresis(70, 80)).pipe(edge(false)),
    ({ arg }) => arg,
  )
  .feed("fellSilent", timeout(30), ({ arg }) => arg)
  .returns(({ turnedHot, fellSilent }) =>
    turnedHot ? ("hot" as const) : fellSilent && ("silent" as const),
  );

export const alarmMonitor = program(
  io,
  proc()
    .read(io.report)
    .feed("sensors", roster, ({ report }) => report)
    .feed(
      "reasons",
      keyed(sensor),
      ({ sensors, report }) =>
        new Map(
          sensors.map((name) => [
            name,
            name === report?.sensor ? (report.value ?? undefined) : undefined,
          ]),
        ),
    )
    .write(io.alarms, ({ reasons }) =>
      [...reasons].flatMap(([sensor, reason]) =>
        reason ? [{ sensor, reason }] : [],
      ),
    ),
);
