// The interface between a driver and the host that it drives: a connection, or a React component.
import { throwInvalidArgument } from "../support/arguments.js";
import { DescribedDriver, type Driver, type DriverKind } from "../support/driver.js";
import type { StallOptions } from "./stalls.js";

/** What a scheduler needs of its host. Nothing here throws, and `tick` does nothing once the host has stopped. */
export interface TickTarget {
  readonly tick: (dt: number) => void;
  /** Reports the seconds that a stall has cost. */
  readonly dropTime: (seconds: number) => void;
  /** The seconds from the latest tick until a timer of the program is due. */
  readonly dueIn: () => number;
  /** Whether anything can push input, as opposed to being polled. */
  readonly hasFeeds: boolean;
  /** Whether input has arrived that no tick has seen. */
  readonly hasPendingInput: () => boolean;
  /** Whether the latest tick had an event, or an input that differed from the tick before. */
  readonly hadNewInput: () => boolean;
  /** Called when no input is pending and no timer is set. A connection ends here if all its feeds have ended. */
  readonly onIdle: () => void;
  readonly isStopped: () => boolean;
}

/** A driver at work for one host. */
export interface Scheduler {
  /** Called once when the host is ready, and then whenever input arrives or a feed ends. */
  wake(): void;
  /** Whether it has postponed a tick in order to yield to the event loop. */
  isYielding?(): boolean;
  /** Runs one postponed tick now. Only for a scheduler that is yielding. */
  forceTick?(): void;
  /** Runs the ticks that `wake` would leave to a microtask, now. It does nothing inside a tick, or while yielding. */
  flush?(): void;
  /** The time since the latest tick, for a scheduler that may sleep for long. */
  secondsSinceTick?(): number;
  stop(): void;
}

/** A `Driver` at run time. It holds no state, so many hosts can share it. */
export class DriverValue extends DescribedDriver {
  constructor(
    kind: DriverKind,
    readonly options: StallOptions & { readonly atLeastEvery?: number | undefined },
    readonly createScheduler: (target: TickTarget) => Scheduler,
  ) {
    super(kind);
  }
}

export const makeDriver = (...parts: ConstructorParameters<typeof DriverValue>): Driver =>
  new DriverValue(...parts) as never;

export function driverOf(where: string, driver: unknown): DriverValue {
  if (driver instanceof DriverValue) return driver;
  const wanted = "onDemand(), onEvents(), fixedStep() or animationFrames() as its driver";
  return throwInvalidArgument(where, wanted, driver);
}
