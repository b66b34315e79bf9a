// npm run demo:proofs
import { verify } from "molholes/logic";
import { assume, doorsShut, driver, inputs, servesCalls } from "../lift-rules.js";
import { lift } from "../lift.js";
import { proveLimiter, proveRoundingLimiter, verifyRoundingLimiter } from "./limiter-rules.js";
import { nearestFirst } from "./nearest-first.js";
import { overshoot } from "./overshoot.js";
import { warmsUp } from "./warm-house.js";

const show = (title: string, { report }: { report: string }) => console.log(`# ${title}\n\n${report}\n`);

show("A token bucket is never overdrawn, for any cost and time step", await proveLimiter());
show("With a stray Math.round, it still passes on listed whole numbers", verifyRoundingLimiter());
show("But not on every number", await proveRoundingLimiter());
show("The lift is safe", verify(lift, doorsShut, { inputs, driver }));
show("The lift is fair", verify(lift, servesCalls, { inputs, driver, assume }));
show(
  "A lift that goes to the nearest call is not",
  verify(nearestFirst, servesCalls, { inputs, driver, assume }),
);
show("The cruise control overshoots", overshoot(0.5));
show("A year of heating, with a generous rule", warmsUp(4));
show("The same year, with a strict one", warmsUp(1));
