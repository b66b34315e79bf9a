import { throwUsageError, requireNumber } from "../support/arguments.js";
import { type Controls, type Drive, driverOf } from "./drive.js";
import { type Driver } from "../support/driver.js";
import { BUDGET, pace, tickCost } from "./pace.js";
import { alarm, type StallOptions, stallOptions, type Stalls, stopwatch } from "./time.js";

/** What tells `onEvents` and `onDemand` apart. */
interface Habits {
  /** The seconds from the tick that has just run until the next is needed, news or no news. */
  readonly dueIn: () => number;
  readonly ticksAtStart: boolean;
  /** Whether news waits for a microtask, so that what comes with it is seen in the same tick. */
  readonly gathers: boolean;
}

/** A drive that ticks when a source has news or a deadline comes, and ends when neither can happen again. */
function reactive(controls: Controls, stalls: Stalls, { dueIn, ticksAtStart, gathers }: Habits): Drive {
  const [timer, turns, dtAt] = [alarm(), pace(), stopwatch(stalls, controls.drop)];
  let state: "idle" | "busy" | "resting" = "idle";
  let [last, planned, isDue] = [0, Infinity, ticksAtStart];
  // News that comes in one synchronous run is the caller's own loop, which no rest of ours would end.
  let isInRun = false;

  function tick(): number {
    last = performance.now();
    controls.tick(dtAt(last, planned));
    if (controls.isStopped()) return 0;
    planned = dueIn();
    isDue = planned === 0;
    const cost = tickCost(performance.now() - last);
    if (!controls.isStopped()) turns.spend(cost);
    return cost;
  }

  function rest() {
    state = "resting";
    timer.clear();
    turns.afterTurn(drain);
  }

  function drain() {
    state = "busy";
    for (let load = 0; !controls.isStopped() && (isDue || controls.isWaiting()); load += tick())
      if (load >= BUDGET) return rest();
    state = "idle";
    if (controls.isStopped()) return;
    if (planned < Infinity) return timer.set(last, planned, ring);
    timer.clear();
    controls.stopIfSpent();
  }

  function ring() {
    isDue = true;
    drain();
  }

  const begin = () => (turns.isSpent() ? rest() : drain());

  return {
    wake() {
      if (state !== "idle") return;
      if (gathers) {
        state = "busy";
        return queueMicrotask(begin);
      }
      if (isInRun) return drain();
      isInRun = true;
      queueMicrotask(() => (isInRun = false));
      begin();
    },
    isResting: () => state === "resting",
    hurry() {
      state = "busy";
      tick();
      state = "resting";
    },
    stop() {
      timer.clear();
      turns.stop();
    },
  };
}

/**
 * Ticks as soon as a source has something new. With `atLeastEvery`, it also ticks at the start and after
 * that many idle seconds. Without it, a long gap is idleness and no time is dropped.
 */
export function onEvents(options: StallOptions & { readonly atLeastEvery?: number } = {}): Driver {
  const stalls = stallOptions("onEvents()", options, "atLeastEvery");
  const { atLeastEvery } = options;
  const ticksAtStart = atLeastEvery !== undefined;
  if (ticksAtStart)
    requireNumber("onEvents(), for atLeastEvery,", atLeastEvery, "a finite number of seconds, above 0");

  return driverOf({ name: "onEvents" }, (controls) => {
    if (!controls.hasFeeds && !ticksAtStart)
      throwUsageError("no source has events, so onEvents() would never tick: use fixedStep() or onDemand()");
    return reactive(controls, stalls, {
      dueIn: () => atLeastEvery ?? Infinity,
      ticksAtStart,
      gathers: false,
    });
  });
}

/**
 * Ticks at the start, on events, and when one of the program's timers is due. Otherwise it sleeps. Sources that
 * change together are seen in one tick. It ends once all feeds have ended and no timer is left.
 * @example const driver = onDemand({ onDroppedTime: (seconds) => console.warn(`stalled for ${seconds} s`) });
 */
export function onDemand(options: StallOptions = {}): Driver {
  const stalls = stallOptions("onDemand()", options);
  return driverOf({ name: "onDemand" }, (controls) =>
    reactive(controls, stalls, { dueIn: controls.dueIn, ticksAtStart: true, gathers: true }),
  );
}

/** A drive that, once started, pays no attention to sources. */
function steady(begin: () => void, stop: () => void): Drive {
  let hasBegun = false;
  return {
    wake() {
      if (hasBegun) return;
      hasBegun = true;
      begin();
    },
    stop,
  };
}

/**
 * Ticks at once with a `dt` of 0, and then every `seconds` with exactly that `dt`. Late ticks are made up.
 * @example const driver = fixedStep(1 / 60);
 */
export function fixedStep(seconds: number, options: StallOptions = {}): Driver {
  requireNumber("fixedStep()", seconds, "a finite number of seconds, above 0");
  const { maxCatchUp, onDroppedTime } = stallOptions("fixedStep()", options);
  // The margin keeps rounding from turning 10 steps into 9.
  const steps = (milliseconds: number) => Math.floor(milliseconds / (seconds * 1000) + 1e-6);
  const limit = Math.max(1, steps(maxCatchUp * 1000));

  return driverOf({ name: "fixedStep", seconds }, ({ tick, drop, isStopped }) => {
    const timer = alarm();
    let [origin, done] = [0, 0];
    // Each deadline is counted from the origin, so the lateness of timers does not add up.
    function catchUp(load = 0) {
      const due = steps(performance.now() - origin);
      if (due - done > limit) drop((due - done - limit) * seconds, onDroppedTime);
      for (done = Math.max(done, due - limit); done < due && load < BUDGET && !isStopped(); done++) {
        const began = performance.now();
        tick(seconds);
        load += tickCost(performance.now() - began);
      }
      if (!isStopped()) timer.set(origin, (done + 1) * seconds, catchUp);
    }
    return steady(() => {
      origin = performance.now();
      tick(0);
      catchUp(tickCost(performance.now() - origin));
    }, timer.clear);
  });
}

/** Ticks on each animation frame, with the time between the frames. */
export function animationFrames(options: StallOptions = {}): Driver {
  const { maxCatchUp, onDroppedTime } = stallOptions("animationFrames()", options);
  return driverOf({ name: "animationFrames" }, ({ tick, drop }) => {
    if (typeof requestAnimationFrame !== "function")
      throwUsageError("animationFrames() needs requestAnimationFrame: use fixedStep() on this host");
    // Even after a stall a frame's worth of time passes, as a step's does under `fixedStep`.
    const dtAt = stopwatch({ maxCatchUp: Math.max(maxCatchUp, 1 / 60), onDroppedTime }, drop);
    let handle = 0;
    const request = () => {
      handle = requestAnimationFrame((now) => {
        request();
        tick(dtAt(now, 0));
      });
    };
    return steady(request, () => cancelAnimationFrame(handle));
  });
}
