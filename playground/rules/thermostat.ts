import { always, rule, type TickOf } from "molholes/logic";
import type { thermostat } from "../../examples/thermostat.js";

type Tick = TickOf<typeof thermostat>;

// Each exported rule is proved for every run in which the inputs take these values.
export const inputs = { temperature: [18, 19.8, 20.2, 22], target: [20, 21] };

export const heats = rule<Tick>(
  "a cold room is heated",
  always((t) => t.heater || t.temperature > t.target - 1),
);
export const saves = rule<Tick>(
  "a warm room is not heated",
  always((t) => !t.heater || t.temperature < t.target + 1),
);
