// The scheduler of `onEvents` and `onDemand`: it ticks when input arrives or a deadline comes, and sleeps otherwise.
import { deferOrAdvance } from "./event-loop.js";
import type { Scheduler, TickTarget } from "./scheduler.js";
import { dtMeter } from "./stalls.js";
import { costOf, createTimeSlice, SLICE_BUDGET } from "./time-slice.js";
import { createTimer } from "./timer.js";

export interface EventPolicy {
  readonly maxCatchUp: number;
  /** Called after each tick. It gives the seconds until the next tick is needed, if no input arrives first. */
  readonly nextTickIn: () => number;
  readonly ticksAtStart: boolean;
  /** Whether a tick waits for a microtask, so that all the input of one synchronous run is seen together. */
  readonly coalesces: boolean;
}

export function eventScheduler(target: TickTarget, policy: EventPolicy): Scheduler {
  const timer = createTimer();
  const slice = createTimeSlice();
  const dtAt = dtMeter(policy.maxCatchUp, target.dropTime);
  let state: "idle" | "scheduled" | "running" | "yielding" = "idle";
  let [lastTickAt, planned, isDue] = [timer.now(), Infinity, policy.ticksAtStart];
  let wasWokenInThisRun = false;

  /** Runs a tick, and gives its cost. */
  function tick(): number {
    const cost = costOf(timer.now, () => {
      lastTickAt = timer.now();
      target.tick(dtAt(lastTickAt, planned));
      if (target.isStopped()) return;
      planned = policy.nextTickIn();
      isDue = planned === 0;
    });
    if (!target.isStopped()) slice.spend(cost);
    return cost;
  }

  function postpone() {
    state = "yielding";
    timer.clear();
    slice.yieldThen(drain);
  }

  /** Ticks until nothing is pending or due, and then sleeps until the next deadline. */
  function drain() {
    state = "running";
    for (let cost = 0; !target.isStopped() && (isDue || target.hasPendingInput()); cost += tick())
      if (cost >= SLICE_BUDGET) return postpone();
    state = "idle";
    if (target.isStopped()) return;
    if (planned < Infinity) return timer.set(lastTickAt, planned, onDeadline);
    timer.clear();
    target.onIdle();
  }

  function onDeadline() {
    isDue = true;
    drain();
  }

  const drainOrPostpone = () => (slice.isExhausted() ? postpone() : drain());

  return {
    wake() {
      if (state !== "idle") return;
      if (policy.coalesces) {
        state = "scheduled";
        return deferOrAdvance(() => state === "scheduled" && drainOrPostpone());
      }
      // Many wakes in one synchronous run come from a loop of the caller's, which yielding would not interrupt.
      if (wasWokenInThisRun) return drain();
      wasWokenInThisRun = true;
      deferOrAdvance(() => (wasWokenInThisRun = false));
      drainOrPostpone();
    },
    isYielding: () => state === "yielding",
    forceTick() {
      state = "running";
      tick();
      state = "yielding";
    },
    flush() {
      if (state === "idle" || state === "scheduled") drain();
    },
    secondsSinceTick: () => Math.max(0, timer.now() - lastTickAt) / 1000,
    stop() {
      timer.clear();
      slice.stop();
    },
  };
}
