export { choose, ifElse, reset } from "./runtime/structures/choice.js";
export { movingAverage, timeAverage } from "./dsl/signals/averages.js";
export { hysteresis, lowPass, rateLimit } from "./dsl/signals/control.js";
export { pid, type PidOptions } from "./dsl/signals/pid.js";
export { regulate } from "./dsl/signals/regulate.js";
export { delayBy, delayEvents } from "./dsl/signals/delays.js";
export {
  accumulate,
  count,
  drop,
  edge,
  edgeBy,
  filter,
  gate,
  hold,
  map,
  merge,
  sample,
  take,
} from "./dsl/signals/events.js";
export { keyed } from "./runtime/structures/keyed.js";
export { goTo, goToNextTick, modes, type Transition } from "./runtime/structures/modes.js";
export {
  derivative,
  integral,
  localTime,
  timeStep,
  wakeIn,
  type IntegralOptions,
} from "./dsl/signals/time.js";
export { debounce, heldFor, throttle, timeout } from "./dsl/signals/intervals.js";
export { after, repeatedly, schedule } from "./dsl/signals/timers.js";
export { automaton, type Automaton } from "./runtime/structures/automaton/types.js";
export { perKey } from "./runtime/structures/fleet/per-key.js";
export { recover } from "./runtime/structures/recover.js";
// Named by inferred types, so that users' declaration files can spell it.
export type { Events } from "./typelevel/values.js";
