// What the hosts and the verifiers both know of a driver.
import { Branded } from "./brand.js";

/** Decides when ticks happen, and supplies the clock. */
export interface Driver {
  readonly "~driver": true;
}

/** The function that made a driver, with the argument that decides its `dt`. */
export type DriverKind =
  | { readonly name: "fixedStep"; readonly seconds: number }
  | { readonly name: "onDemand" | "onEvents" | "animationFrames" };

/** The base class of all drivers. */
export class DescribedDriver extends Branded {
  constructor(readonly kind: DriverKind) {
    super();
  }
}

/** A program is restless if it asks for this many ticks at once in a row, with no event and no changed input. */
export const RESTLESS_TICKS = 100;
