import { liftWith } from "../lift.js";

/** A tempting scheduler: go to the nearest call. Busy floors can keep it from a far one for ever. */
export const nearestFirst = liftWith((calls, floor) =>
  [...calls].sort((a, b) => Math.abs(a - floor) - Math.abs(b - floor)).at(0),
);
