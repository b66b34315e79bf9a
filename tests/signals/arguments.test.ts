import { identity } from "molholes";
import * as S from "molholes/signals";
import { expect, test } from "vitest";

const f = (x) => x;

/** A full list of valid arguments for each signal. */
const valid = {
  accumulate: [0, f],
  after: [1, "payload"],
  changes: [Object.is],
  count: [],
  debounce: [1],
  delayBy: [1, 0],
  delayEvents: [1],
  derivative: [],
  drop: [1],
  edge: [false],
  edgeBy: [0, f],
  filter: [f],
  gate: [],
  heldFor: [1, {}],
  hold: [0],
  hysteresis: [1, 2, true],
  integral: [{}],
  keyed: [identity()],
  localTime: [],
  lowPass: [1],
  map: [f],
  merge: [f],
  movingAverage: [1],
  perKey: [identity(), {}],
  pid: [{ kp: 1 }],
  rateLimit: [1, 2],
  regulate: [{ kp: 1 }],
  repeatedly: [1],
  sample: [],
  schedule: [[]],
  take: [1],
  throttle: [1, {}],
  timeAverage: [1],
  timeout: [1],
  timeStep: [],
  wakeIn: [],
};

const signals = new Map(Object.entries(S));

test.each(Object.entries(valid))("%s() refuses an extra argument", (name, args) => {
  const signal = signals.get(name);
  expect(() => signal(...args)).not.toThrow();
  expect(() => signal(...args, f)).toThrow(`${name}() takes at most ${args.length} argument`);
});

test("a signal can be mapped over a list", () => {
  expect([1, 2].map(S.timeout)).toHaveLength(2);
});
