// What a connection and its driver know of one another.
import { DescribedDriver, type Driver, type DriverKind } from "../support/driver.js";
import type { Drop } from "./time.js";

/** A driver's view of its connection. Nothing here throws, and `tick` does nothing once it has stopped. */
export interface Controls {
  readonly tick: (dt: number) => void;
  readonly drop: Drop;
  /** The seconds from the latest tick until a timer of the program is due. */
  readonly dueIn: () => number;
  /** Whether any source is a subscription. */
  readonly hasFeeds: boolean;
  /** Whether a source holds something that no tick has seen. */
  readonly isWaiting: () => boolean;
  /** Stops the connection if every feed has ended and been delivered. */
  readonly stopIfSpent: () => void;
  readonly isStopped: () => boolean;
}

export interface Drive {
  /** Called once, when the connection is ready, and then whenever a source has news. */
  wake(): void;
  /** Whether it has put off a tick, to give the host a turn. */
  isResting?(): boolean;
  /** Runs one such tick after all. */
  hurry?(): void;
  stop(): void;
}

export class DriverValue extends DescribedDriver {
  constructor(
    kind: DriverKind,
    readonly drive: (controls: Controls) => Drive,
  ) {
    super(kind);
  }
}

export const driverOf = (kind: DriverKind, drive: DriverValue["drive"]): Driver =>
  new DriverValue(kind, drive) as never;
