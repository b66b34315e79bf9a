import fc from "fast-check";
import { fixedStep } from "molholes/host";
import { always, and, next, rule, type TickOf } from "molholes/logic";
import { falsify } from "molholes/testing";
import { cruiseControl } from "../cruise-control.js";

type Tick = TickOf<typeof cruiseControl>;

/** The car starts at 20 m/s. The driver sets that speed at once, and then does nothing. */
const setAndForget = and<Tick>((t) => t.command === "set", next(always((t) => t.command === undefined)));

/** Looks for a road on which the car goes faster than it was set to by more than `margin`, in m/s. */
export const overshoot = (margin: number) =>
  falsify(
    cruiseControl,
    rule(
      `it overshoots by ${margin} m/s at most`,
      always((t) => t.speed <= 20 + margin),
    ),
    {
      inputs: {
        pedal: [0],
        command: [undefined, "set"],
        // From the flat to a climb that takes nearly all of the throttle.
        slope: fc.nat(25).map((tenths) => tenths / 10),
      },
      driver: fixedStep(0.5),
      assume: setAndForget,
      seed: 1,
      runs: 200,
    },
  );
