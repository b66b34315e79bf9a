import type { Scheduler, DriverValue, TickTarget } from "../scheduler.js";

/** Equal for drivers that tick alike, such as the new `fixedStep(1)` of each render. */
export const driverKey = ({ kind, options }: DriverValue) => JSON.stringify([kind, options]);

export interface Session extends Scheduler {
  /** Stops it, and gives the seconds that have passed and that no tick has seen. */
  stop(): number;
}

/**
 * Runs a driver for a machine that has already ticked: in the first render, or before StrictMode, `Activity` or a
 * change of driver ended an earlier session. The tick that a driver begins with stands for that tick. So it calls
 * `onOpen` and does not step the machine, and sinks see the same ticks however often React restarts its effects.
 *
 * `carried` is what the earlier session's `stop` gave. It is added to the next `dt`, except that of `fixedStep`.
 */
export function startSession(
  driver: DriverValue,
  target: TickTarget,
  onOpen: () => void,
  carried: number,
): Session {
  let unseen = driver.kind.name === "fixedStep" ? 0 : carried;
  let [isOpen, isStopped] = [false, false];
  const hasEnded = () => isStopped || target.isStopped();
  const scheduler = driver.createScheduler({
    ...target,
    tick(dt) {
      if (hasEnded()) return;
      if (!isOpen) {
        isOpen = true;
        return onOpen();
      }
      const total = dt + unseen;
      unseen = 0;
      target.tick(total);
    },
    dueIn: () => Math.max(0, target.dueIn() - unseen),
    hasPendingInput: () => !isOpen || target.hasPendingInput(),
    isStopped: hasEnded,
  });
  return {
    ...scheduler,
    stop() {
      isStopped = true;
      scheduler.stop();
      return unseen + (scheduler.secondsSinceTick?.() ?? 0);
    },
  };
}
