// An immutable queue of instants, packed into arrays of numbers. As objects, the instants of a long window
// would survive several garbage collections, and a tick would cost more the longer the window.
import * as chunks from "../support/queue.js";
import type { Instant } from "./window.js";

/** Three numbers for each instant, oldest first. */
type Chunk = readonly number[];

/** A linked list of the latest instants, newest first. */
interface Unpacked {
  readonly at: Instant;
  readonly count: number;
  readonly earlier: Unpacked | undefined;
}

export interface PackedInstants {
  /** The oldest instants, from index `head` on. It runs out only when the whole queue is empty. */
  readonly front: Chunk;
  readonly head: number;
  readonly middle: chunks.Queue<Chunk>;
  readonly back: Unpacked | undefined;
}

const CHUNK = 64;

export const empty: PackedInstants = { front: [], head: 0, middle: chunks.empty, back: undefined };

function packed(newest: Unpacked): Chunk {
  // oxlint-disable-next-line unicorn/no-new-array -- it is filled from the end, and never grows
  const chunk = new Array<number>(3 * newest.count);
  for (let unpacked: Unpacked | undefined = newest; unpacked; unpacked = unpacked.earlier) {
    const end = 3 * unpacked.count;
    chunk[end - 3] = unpacked.at.tick;
    chunk[end - 2] = unpacked.at.time;
    chunk[end - 1] = unpacked.at.error;
  }
  return chunk;
}

const instantIn = (chunk: Chunk, at: number): Instant => ({
  tick: chunk[at]!,
  time: chunk[at + 1]!,
  error: chunk[at + 2]!,
});

/** The queue must not be empty. */
export const peek = ({ front, head }: PackedInstants) => instantIn(front, head);

export function push({ front, head, middle, back }: PackedInstants, at: Instant): PackedInstants {
  const unpacked = { at, count: (back?.count ?? 0) + 1, earlier: back };
  if (head === front.length) return { front: packed(unpacked), head: 0, middle, back };
  if (unpacked.count < CHUNK) return { front, head, middle, back: unpacked };
  return { front, head, middle: chunks.push(middle, packed(unpacked)), back: undefined };
}

export function pop({ front, head, middle, back }: PackedInstants): PackedInstants {
  if (head + 3 < front.length) return { front, head: head + 3, middle, back };
  const chunk = chunks.peek(middle);
  if (chunk) return { front: chunk, head: 0, middle: chunks.pop(middle), back };
  return back ? { front: packed(back), head: 0, middle, back: undefined } : empty;
}

export function toArray(queue: PackedInstants): Instant[] {
  const instants = [];
  for (let rest = queue; rest.head < rest.front.length; rest = pop(rest)) instants.push(peek(rest));
  return instants;
}
