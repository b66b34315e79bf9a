// The limits and delays that both stores share. docs/durable.md states each of them.

/** Of a key, and of the id of a send, in UTF-16 code units. */
export const MAX_KEY_LENGTH = 1024;

/** Of an instance, of a send's inputs and of an output, in characters of stored text. */
export const MAX_TEXT_LENGTH = 4_000_000;

/** Calls of `send`, `snapshot` and `remove` that have not yet settled. */
export const MAX_WAITING_CALLS = 100_000;

/** The missed deadlines of one key that get a tick each. */
export const MAX_MISSED_DEADLINES = 10_000;

/** The time between the ticks of a restless program. */
export const RESTLESS_PAUSE_SECONDS = 1;

export const ID_RETENTION_MS = 24 * 60 * 60 * 1000;

/** How long `close` waits for sinks. */
export const CLOSE_GRACE_MS = 2000;

export const FIRST_RETRY_MS = 100;
export const LONGEST_RETRY_MS = 30_000;

/** Exponential back-off: the wait after the given number of failures in a row. */
export const retryDelayMs = (failures: number) =>
  Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), LONGEST_RETRY_MS);
