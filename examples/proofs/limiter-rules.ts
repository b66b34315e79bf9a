import { always, number, rule, type TickOf, verify } from "molholes/logic";
import { prove } from "molholes/prove";
import { CAPACITY, limiter, roundingLimiter } from "./limiter.js";

export const neverOverdrawn = rule<TickOf<typeof limiter>>(
  "the bucket is never overdrawn or overfull",
  always((t) => t.tokens >= 0 && t.tokens <= CAPACITY),
);

export const everyNumber = { dt: number(0, 10), cost: [undefined, number(0, 50)] };
export const wholeNumbers = { dt: [0, 1, 2], cost: [undefined, 1, 5, 11] };

/** Proved, for every step and every cost. */
export const proveLimiter = () => prove(limiter, neverOverdrawn, { inputs: everyNumber });

/** Proved, since the listed values miss the bug. */
export const verifyRoundingLimiter = () => verify(roundingLimiter, neverOverdrawn, { inputs: wholeNumbers });

/** Refuted, with a fractional cost. */
export const proveRoundingLimiter = () => prove(roundingLimiter, neverOverdrawn, { inputs: everyNumber });
