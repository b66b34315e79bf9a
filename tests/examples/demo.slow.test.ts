import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { heatingYear } from "../../examples/heating-year/year.js";

/** The same model as a plain loop, with no part of the library or the example in it. */
function plainYear() {
  const lines = readFileSync("examples/heating-year/seattle-weather-hourly-normals.csv", "utf8")
    .trim()
    .split("\n");
  const months = Array.from({ length: 12 }, () => ({ ticks: 0, on: 0, inside: 0, outside: 0 }));
  let [room, on] = [18, false];
  for (const line of lines.slice(1)) {
    const [date, , outside, wind] = line.split(",");
    const time = new Date(`${date}Z`);
    const target = time.getUTCHours() < 6 || time.getUTCHours() > 21 ? 17 : 20;
    const month = months[time.getUTCMonth()];
    for (let i = 0; i < 12; i++) {
      if (room < target - 0.5) on = true;
      if (room >= target + 0.5) on = false;
      room += ((on ? 6 : 0) - (0.18 + wind / 100) * (room - outside)) / 48;
      month.ticks++;
      month.on += Number(on);
      month.inside += room;
      month.outside += Number(outside);
    }
  }
  return months;
}

test("the year's figures equal those of a plain loop", () => {
  expect(heatingYear()).toMatchObject(
    plainYear().map(({ ticks, on, inside, outside }) => ({
      outside: expect.closeTo(outside / ticks, 9),
      inside: expect.closeTo(inside / ticks, 9),
      heaterHours: expect.closeTo(on / 12, 9),
      kwh: expect.closeTo(on / 2, 9),
    })),
  );
});

test("the demo prints them", () => {
  const table = execFileSync("npm", ["run", "--silent", "demo"], { encoding: "utf8" });
  const kwh = [...table.matchAll(/^[A-Z][a-z]{2} .* (\d+)$/gm)].map(([, figure]) => Number(figure));
  expect(kwh).toEqual(plainYear().map(({ on }) => Math.round(on / 2)));
});
