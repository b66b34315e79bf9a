import { heatingYear } from "./year.js";

const row = (label: string, ...cells: string[]) =>
  label.padEnd(6) + cells.map((cell) => cell.padStart(12)).join("");

const months = heatingYear();
const total = (key: "heaterHours" | "kwh") => months.reduce((sum, month) => sum + month[key], 0).toFixed(0);

console.log("A thermostat and a one-room house, over a normal year in Seattle (NOAA)\n");
console.log(row("Month", "Outside °C", "Inside °C", "Heater h", "kWh"));
for (const { month, outside, inside, heaterHours, kwh } of months)
  console.log(row(month, outside.toFixed(1), inside.toFixed(1), heaterHours.toFixed(0), kwh.toFixed(0)));
console.log(row("Year", "", "", total("heaterHours"), total("kwh")));
