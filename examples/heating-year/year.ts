import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { start } from "molholes";
import { HEATER_KW, heatedHouse, MINUTES_PER_TICK } from "./house.js";

interface Month {
  month: string;
  outside: number;
  inside: number;
  heaterHours: number;
  kwh: number;
}

const TICKS_PER_HOUR = 60 / MINUTES_PER_TICK;

/** Each tick of the year, at 20 °C by day and 17 °C from 22:00 to 06:00. */
export function* ticksOfYear() {
  const csv = readFileSync(new URL("seattle-weather-hourly-normals.csv", import.meta.url));
  const hours = parse<{ date: string; temperature: string; wind: string }>(csv, { columns: true });
  const { step } = start(heatedHouse);
  for (const { date, temperature, wind } of hours) {
    const [month, hour] = [date.slice(5, 7), Number(date.slice(11, 13))];
    const inputs = {
      outside: Number(temperature),
      wind: Number(wind),
      target: hour >= 6 && hour < 22 ? 20 : 17,
    };
    for (let tick = 0; tick < TICKS_PER_HOUR; tick++)
      yield { month, dt: MINUTES_PER_TICK * 60, ...inputs, ...step(inputs) };
  }
}

export function heatingYear(): Month[] {
  const sums = new Map<string, { ticks: number; outside: number; inside: number; on: number }>();
  for (const { month, outside, inside, heater } of ticksOfYear()) {
    const sum = sums.get(month) ?? { ticks: 0, outside: 0, inside: 0, on: 0 };
    sums.set(month, sum);
    sum.ticks += 1;
    sum.outside += outside;
    sum.inside += inside;
    sum.on += Number(heater);
  }

  return [...sums].map(([month, { ticks, outside, inside, on }]) => ({
    month: new Date(2010, Number(month) - 1).toLocaleString("en", { month: "short" }),
    outside: outside / ticks,
    inside: inside / ticks,
    heaterHours: on / TICKS_PER_HOUR,
    kwh: (on / TICKS_PER_HOUR) * HEATER_KW,
  }));
}
