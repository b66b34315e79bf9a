// An immutable queue of instants, packed as numbers. As objects, those of a long window would each outlive
// several collections, and a tick would cost more the longer the window.
import * as chunks from "../support/queue.js";
import type { Instant } from "./window.js";

/** Three numbers for each instant, oldest first. */
type Chunk = readonly number[];

/** Newest first. */
interface Loose {
  readonly at: Instant;
  readonly count: number;
  readonly earlier: Loose | undefined;
}

export interface Instants {
  /** The oldest, from `head` on. It runs out only when the whole queue is empty. */
  readonly front: Chunk;
  readonly head: number;
  readonly middle: chunks.Queue<Chunk>;
  readonly back: Loose | undefined;
}

const CHUNK = 64;

export const empty: Instants = { front: [], head: 0, middle: chunks.empty, back: undefined };

function packed(newest: Loose): Chunk {
  // oxlint-disable-next-line unicorn/no-new-array -- it is filled from the end, and never grows
  const chunk = new Array<number>(3 * newest.count);
  for (let loose: Loose | undefined = newest; loose; loose = loose.earlier) {
    const end = 3 * loose.count;
    chunk[end - 3] = loose.at.tick;
    chunk[end - 2] = loose.at.time;
    chunk[end - 1] = loose.at.error;
  }
  return chunk;
}

const instantIn = (chunk: Chunk, at: number): Instant => ({
  tick: chunk[at]!,
  time: chunk[at + 1]!,
  error: chunk[at + 2]!,
});

/** Of a queue that is not empty. */
export const peek = ({ front, head }: Instants) => instantIn(front, head);

export function push({ front, head, middle, back }: Instants, at: Instant): Instants {
  const loose = { at, count: (back?.count ?? 0) + 1, earlier: back };
  if (head === front.length) return { front: packed(loose), head: 0, middle, back };
  if (loose.count < CHUNK) return { front, head, middle, back: loose };
  return { front, head, middle: chunks.push(middle, packed(loose)), back: undefined };
}

export function pop({ front, head, middle, back }: Instants): Instants {
  if (head + 3 < front.length) return { front, head: head + 3, middle, back };
  const chunk = chunks.peek(middle);
  if (chunk) return { front: chunk, head: 0, middle: chunks.pop(middle), back };
  return back ? { front: packed(back), head: 0, middle, back: undefined } : empty;
}

export function toArray(queue: Instants): Instant[] {
  const instants = [];
  for (let rest = queue; rest.head < rest.front.length; rest = pop(rest)) instants.push(peek(rest));
  return instants;
}
