import { fixedStep } from "molholes/host";
import { always, implies, previously, rule, type TickOf } from "molholes/logic";
import type { washingMachine } from "../../examples/washing-machine.js";

type Tick = TickOf<typeof washingMachine>;

// The rules are proved for the ticks that this driver gives.
export const driver = fixedStep(0.1);
export const inputs = { button: [undefined, true], level: [0, 0.5, 1] };

export const fillsAtRest = rule<Tick>(
  "it never fills while the drum turns",
  always((t) => !(t.valve && t.motor)),
);

export const drainsFirst = rule<Tick>(
  "it starts to spin only once it is empty",
  always(
    implies(
      previously((t) => t.phase === "wash" || t.phase === "drain"),
      (t) => t.phase !== "spin" || t.level <= 0.1,
    ),
  ),
);
