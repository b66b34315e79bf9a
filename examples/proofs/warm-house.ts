import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { start } from "molholes";
import { always, check, eventually, implies, rule } from "molholes/logic";
import { heatedHouse, MINUTES_PER_TICK } from "../heating-year/house.js";

/** The ticks of a year, made one at a time. */
function* year() {
  const csv = readFileSync(new URL("../heating-year/seattle-weather-hourly-normals.csv", import.meta.url));
  const { step } = start(heatedHouse);
  for (const { date, temperature, wind } of parse<{ date: string; temperature: string; wind: string }>(csv, {
    columns: true,
  })) {
    const hour = Number(date.slice(11, 13));
    const inputs = {
      outside: Number(temperature),
      wind: Number(wind),
      target: hour >= 6 && hour < 22 ? 20 : 17,
    };
    for (let minute = 0; minute < 60; minute += MINUTES_PER_TICK)
      yield { dt: MINUTES_PER_TICK * 60, ...inputs, ...step(inputs) };
  }
}

/** Checks that a house that is over a degree too cold is always warm again within so many hours. */
export const warmsUp = (hours: number) =>
  check(
    rule(
      `a cold house warms up within ${hours} h`,
      always(
        implies(
          (t) => t.inside < t.target - 1,
          eventually((t) => t.inside >= t.target - 1, { seconds: hours * 3600 }),
        ),
      ),
    ),
    year(),
  );
