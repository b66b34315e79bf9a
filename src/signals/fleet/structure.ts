// `perKey` as a control structure.
import { throwInvalidValue } from "../../support/errors.js";
import { repeated } from "../../dsl/faults.js";
import type { Structure } from "../../dsl/structure.js";
import { isKey } from "../keyed.js";
import { canonicalFleet, type TimeSensitivity } from "./canonical.js";
import { lateness } from "./clock.js";
import { withEditedDeadlines } from "./edited-deadlines.js";
import { fleetCodec } from "./stored.js";
import { type FleetOptions, FleetTick, type KeyedValues } from "./tick.js";
import { type Fleet, FleetVersion } from "./versions.js";

function requireEvents(x: unknown): asserts x is KeyedValues {
  if (!Array.isArray(x)) throwInvalidValue("perKey()", "a list of [key, event] or undefined", x);
  for (let index = 0; index < x.length; index++) {
    const pair: unknown = x[index];
    if (!Array.isArray(pair) || pair.length !== 2)
      throwInvalidValue("perKey()", "[key, event] in its list", pair);
    if (!isKey(pair[0]) || Number.isNaN(pair[0]))
      throwInvalidValue("perKey()", "strings or numbers as keys", pair[0]);
  }
}

export const fleetStructure = (options: FleetOptions, sensitivity: TimeSensitivity): Structure<Fleet> => ({
  name: "perKey",
  labels: ["each"],
  review: (ref) => [repeated(ref.kind, ref.name, "perKey")],
  initial: { time: 0, error: 0, rows: [] },
  step(events = [], fleet, children, shared, dt, timings) {
    requireEvents(events);
    const before = fleet instanceof FleetVersion ? fleet : FleetVersion.from(fleet);
    const tick = new FleetTick(options, children[0]!, timings[0]!, shared, before, dt);
    tick.run(events);
    return [tick.results, tick.now];
  },
  forMachine: (fleet) => FleetVersion.from(fleet, true),
  codec([child], [timings], [dryRun]) {
    const codec = fleetCodec(child!, timings!);
    return timings!.dueNeedsCallbacks ? withEditedDeadlines(codec, timings!, dryRun!) : codec;
  },
  due(fleet) {
    const states = fleet instanceof FleetVersion ? [fleet.open().deadlines.first()] : fleet.rows;
    return states.reduce(
      (soonest, state) => (state ? Math.min(soonest, -lateness(state, fleet)) : soonest),
      Infinity,
    );
  },
  canonicalise: (fleet, [child]) => canonicalFleet(fleet, child!, sensitivity),
});
