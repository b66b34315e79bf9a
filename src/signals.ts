export { choose, ifElse, reset } from "./dsl/structures/choice.js";
export {
  hysteresis,
  lowPass,
  movingAverage,
  pid,
  rateLimit,
  type PidOptions,
} from "./dsl/signals/control.js";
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
export { keyed } from "./dsl/structures/keyed.js";
export { goTo, goToNextTick, modes, type Transition } from "./dsl/structures/modes.js";
export { derivative, integral, localTime, timeStep, type IntegralOptions } from "./dsl/signals/time.js";
export { after, debounce, repeatedly, schedule, throttle, timeout } from "./dsl/signals/timers.js";
