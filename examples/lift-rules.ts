import { onDemand } from "molholes/host";
import { always, and, eventually, implies, next, rule, type TickOf } from "molholes/logic";
import type { lift } from "./lift.js";

type Tick = TickOf<typeof lift>;

const floors = [0, 1, 2, 3] as const;

/** The lift sleeps until a button, a switch or one of its timers wakes it. */
export const driver = onDemand();

/** Any input can take any of these values on any tick. */
export const inputs = {
  dt: [1],
  call: [undefined, ...floors],
  blocked: [false, true],
  stop: [false, true],
};

export const doorsShut = rule<Tick>(
  "it never moves with its doors open",
  always(
    implies(
      (t) => t.open,
      and((t) => !t.moving, ...floors.map(staysAt)),
    ),
  ),
);

function staysAt(floor: number) {
  return implies<Tick>(
    (t) => t.floor === floor,
    next((t) => t.floor === floor),
  );
}

export const noCrush = rule<Tick>(
  "the doors never close on an obstruction",
  always(
    implies(
      (t) => t.open,
      next((t) => t.open || !t.blocked),
    ),
  ),
);

export const stops = rule<Tick>(
  "the emergency stop halts it",
  always(
    implies(
      (t) => t.stop,
      (t) => !t.moving,
    ),
  ),
);

export const inShaft = rule<Tick>(
  "it stays in its shaft",
  always((t) => t.floor >= 0 && t.floor <= 3),
);

const served = (floor: number) =>
  rule<Tick>(
    `floor ${floor}`,
    implies(
      (t) => t.call === floor,
      eventually((t) => t.open && t.floor === floor),
    ),
  );

/** This needs the assumption below. */
export const servesCalls = rule<Tick>(
  "it serves every call",
  always(and(...floors.map(served))),
);

/** Again and again, nobody blocks or stops it for as long as the doors take to close. */
export const assume = rule<Tick>(
  "it is not blocked or stopped for ever",
  always(eventually(always((t) => !t.blocked && !t.stop, { seconds: 3 }))),
);
