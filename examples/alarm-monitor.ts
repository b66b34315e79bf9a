import { clock, eventInput, output, proc, program, resources } from "molholes";
import { edge, heldFor, hold, hysteresis, perKey, timeout } from "molholes/signals";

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

/** One sensor. It is hot from 80 until it is back at 70. */
const sensor = proc<Report | undefined>()
  .from(({ arg }) => arg?.value ?? undefined)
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
    // A sensor that reports after all, on a late tick, is kept.
    gone: arg ? arg.value === null : forgotten === true,
  }));

export const alarmMonitor = program(
  io,
  proc()
    .read(io.report)
    .from(({ report }) => report && [[report.sensor, report]])
    .pipe(perKey(sensor, { retire: ({ gone }) => gone }))
    .as("news")
    .write(io.alarms, ({ news = [] }) =>
      news.flatMap(([sensor, raised]) =>
        (["hot", "silent"] as const)
          .filter((reason) => raised[reason])
          .map((reason) => ({ sensor, reason })),
      ),
    ),
);
