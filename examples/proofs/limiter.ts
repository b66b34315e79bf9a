import { clock, eventInput, output, proc, program, resources } from "molholes";
import { timeStep } from "molholes/signals";

export const CAPACITY = 10;
const TOKENS_PER_SECOND = 2;

const io = resources({
  dt: clock(),
  cost: eventInput<number>(),
  allowed: output<boolean>(),
  tokens: output<number>(),
});

/** A token bucket: it refills at a steady rate, and a request is allowed if `canPay` says that the bucket covers it. */
const tokenBucket = (canPay: (tokens: number, cost: number) => boolean) =>
  program(
    io,
    proc()
      .read(io.cost)
      .feed("elapsed", timeStep())
      .fold("bucket", { tokens: CAPACITY, allowed: false }, (bucket, { cost, elapsed }) => {
        const tokens = Math.min(CAPACITY, bucket.tokens + TOKENS_PER_SECOND * elapsed);
        const allowed = cost !== undefined && canPay(tokens, cost);
        return { tokens: allowed ? tokens - cost : tokens, allowed };
      })
      .write(io.allowed, ({ bucket }) => bucket.allowed)
      .write(io.tokens, ({ bucket }) => bucket.tokens),
  );

export const limiter = tokenBucket((tokens, cost) => tokens >= cost);

/** The same with a stray `Math.round`, which whole numbers never show. */
export const roundingLimiter = tokenBucket((tokens, cost) => Math.round(tokens) >= cost);
