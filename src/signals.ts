export { choose, ifElse, reset } from "./signals/choice.js";
export { movingAverage } from "./signals/moving-average.js";
export { timeAverage } from "./signals/time-average.js";
export { hysteresis, lowPass, rateLimit } from "./signals/control.js";
export { pid } from "./signals/pid/pid.js";
export type { PidOptions } from "./signals/pid/tuning.js";
export { regulate } from "./signals/pid/regulate.js";
export { delayBy, delayEvents } from "./signals/delays.js";
export {
  accumulate,
  changes,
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
} from "./signals/events.js";
export { keyed } from "./signals/keyed.js";
export { goTo, goToNextTick, modes, type Transition } from "./signals/modes.js";
export { derivative, integral, localTime, timeStep, wakeIn, type IntegralOptions } from "./signals/time.js";
export { debounce, heldFor, throttle, timeout } from "./signals/intervals.js";
export { after, repeatedly, schedule } from "./signals/timers.js";
export { automaton, type Automaton } from "./signals/automaton/types.js";
export { perKey } from "./signals/fleet/per-key.js";
export { recover } from "./signals/recover.js";
// Named by inferred types, so that users' declaration files can spell it.
export type { Events } from "./typelevel/values.js";
