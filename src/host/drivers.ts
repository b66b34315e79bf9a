import { refuseExtraArguments, requireNumber, throwUsageError } from "../support/arguments.js";
import { type Driver, RESTLESS_TICKS } from "../support/driver.js";
import { eventScheduler } from "./event-scheduler.js";
import { makeDriver, type Scheduler, type TickTarget } from "./scheduler.js";
import { dtMeter, type StallOptions, stallOptions } from "./stalls.js";
import { costOf, SLICE_BUDGET } from "./time-slice.js";
import { createTimer } from "./timer.js";

/**
 * Ticks as soon as a source has something new. With `atLeastEvery`, it also ticks at the start and after
 * that many idle seconds. Without it, a long gap is idle time, and none of it is dropped.
 */
export function onEvents(options: StallOptions & { readonly atLeastEvery?: number } = {}): Driver {
  refuseExtraArguments("onEvents()", arguments, 1);
  const stalls = stallOptions("onEvents()", options, "atLeastEvery");
  const { atLeastEvery } = options;
  const ticksAtStart = atLeastEvery !== undefined;
  if (ticksAtStart)
    requireNumber("onEvents(), for atLeastEvery,", atLeastEvery, "a finite number of seconds, above 0");

  return makeDriver({ name: "onEvents" }, { ...stalls, atLeastEvery }, (target) => {
    if (!target.hasFeeds && !ticksAtStart)
      throwUsageError("no source has events, so onEvents() would never tick: use fixedStep() or onDemand()");
    const nextTickIn = () => atLeastEvery ?? Infinity;
    return eventScheduler(target, { ...stalls, nextTickIn, ticksAtStart, coalesces: false });
  });
}

/** The seconds between the ticks of a restless program. */
const RESTLESS_INTERVAL = 0.01;

/** The program's `dueIn`, slowed down while it keeps asking for a tick at once although nothing changes. */
function pacedDueIn({ dueIn, hadNewInput }: TickTarget): () => number {
  let requestsInARow = 0;
  return () => {
    const seconds = dueIn();
    if (seconds > 0) requestsInARow = 0;
    else requestsInARow = requestsInARow > 0 && hadNewInput() ? 1 : requestsInARow + 1;
    return requestsInARow > RESTLESS_TICKS ? RESTLESS_INTERVAL : seconds;
  };
}

/**
 * Ticks at the start, on events, and when one of the program's timers is due. Otherwise it sleeps. Sources that
 * change together are seen in one tick. It ends once all feeds have ended and no timer is left.
 * @example const driver = onDemand({ onDroppedTime: (seconds) => console.warn(`stalled for ${seconds} s`) });
 */
export function onDemand(options: StallOptions = {}): Driver {
  refuseExtraArguments("onDemand()", arguments, 1);
  const stalls = stallOptions("onDemand()", options);
  return makeDriver({ name: "onDemand" }, stalls, (target) =>
    eventScheduler(target, {
      ...stalls,
      nextTickIn: pacedDueIn(target),
      ticksAtStart: true,
      coalesces: true,
    }),
  );
}

/** A scheduler that starts at its first wake, and then ticks at its own rate, whatever input arrives. */
function periodicScheduler(start: () => void, stop: () => void): Scheduler {
  let hasStarted = false;
  return {
    wake() {
      if (hasStarted) return;
      hasStarted = true;
      start();
    },
    stop,
  };
}

/**
 * Ticks at once with a `dt` of 0, and then every `seconds` with exactly that `dt`. Late ticks are made up.
 * @example const driver = fixedStep(1 / 60);
 */
export function fixedStep(seconds: number, options: StallOptions = {}): Driver {
  refuseExtraArguments("fixedStep()", arguments, 2);
  requireNumber("fixedStep()", seconds, "a finite number of seconds, above 0");
  const stalls = stallOptions("fixedStep()", options);
  // The margin keeps rounding from turning 10 steps into 9.
  const stepsIn = (milliseconds: number) => Math.floor(milliseconds / (seconds * 1000) + 1e-6);
  const maxBacklog = Math.max(1, stepsIn(stalls.maxCatchUp * 1000));

  return makeDriver({ name: "fixedStep", seconds }, stalls, ({ tick, dropTime, isStopped }) => {
    const timer = createTimer();
    const step = () => tick(seconds);
    let [origin, done] = [0, 0];
    // Each deadline is counted from the origin, so the lateness of timers does not add up.
    function catchUp(cost = 0) {
      const due = stepsIn(timer.now() - origin);
      if (due - done > maxBacklog) dropTime((due - done - maxBacklog) * seconds);
      for (done = Math.max(done, due - maxBacklog); done < due && cost < SLICE_BUDGET && !isStopped(); done++)
        cost += costOf(timer.now, step);
      if (!isStopped()) timer.set(origin, (done + 1) * seconds, catchUp);
    }
    return periodicScheduler(() => {
      origin = timer.now();
      catchUp(costOf(timer.now, () => tick(0)));
    }, timer.clear);
  });
}

/** Ticks on each animation frame, with the time between the frames. */
export function animationFrames(options: StallOptions = {}): Driver {
  refuseExtraArguments("animationFrames()", arguments, 1);
  const stalls = stallOptions("animationFrames()", options);
  return makeDriver({ name: "animationFrames" }, stalls, ({ tick, dropTime }) => {
    if (typeof requestAnimationFrame !== "function")
      throwUsageError("animationFrames() needs requestAnimationFrame: use fixedStep() on this host");
    // Even after a stall a frame's worth of time passes, as a step's does under `fixedStep`.
    const dtAt = dtMeter(Math.max(stalls.maxCatchUp, 1 / 60), dropTime);
    let handle = 0;
    const requestFrame = () => {
      handle = requestAnimationFrame((now) => {
        requestFrame();
        tick(dtAt(now, 0));
      });
    };
    return periodicScheduler(requestFrame, () => cancelAnimationFrame(handle));
  });
}
