import { onDemand } from "molholes/host";
import {
  always,
  and,
  eventually,
  historically,
  implies,
  next,
  not,
  number,
  rule,
  since,
  type TickOf,
} from "molholes/logic";
import type { sensorAlarms } from "./program.js";

type Tick = TickOf<typeof sensorAlarms>;

/** `durable` ticks as this driver does. */
export const driver = onDemand();

/** Any reading, at any time. */
export const inputs = { value: [undefined, null, number()] };

const hasValue = (t: Tick) => t.value !== undefined;
const isSilent = (t: Tick) => t.silent === true;
const isHot = (t: Tick) => t.hot === true;
const reads80OrMore = (t: Tick) => typeof t.value === "number" && t.value >= 80;
const reads70OrLess = (t: Tick) => typeof t.value === "number" && t.value <= 70;

export const rules = [
  rule<Tick>(
    "a silence of 30 seconds raises an alarm",
    always(implies(hasValue, next(eventually((t) => isSilent(t) || hasValue(t), { seconds: 30 })))),
  ),
  rule<Tick>(
    "a sensor that has reported in the last 29 seconds is not called silent",
    always(implies(isSilent, historically(not(hasValue), { seconds: 29 }))),
  ),
  rule<Tick>(
    "a sensor is called hot only if it read 80 five minutes ago or more, and has stayed above 70",
    always(implies(isHot, since(not(reads70OrLess), reads80OrMore, { seconds: [300, Infinity] }))),
  ),
  rule<Tick>(
    "a sensor that reads 80 is called hot within five minutes, unless it cools or has been called hot already",
    always(
      implies(
        and(reads80OrMore, not(since(not(reads70OrLess), isHot))),
        eventually((t) => isHot(t) || reads70OrLess(t), { seconds: 300 }),
      ),
    ),
  ),
];
