import { always, check, eventually, implies, rule } from "molholes/logic";
import { ticksOfYear } from "../heating-year/year.js";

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
    ticksOfYear(),
  );
