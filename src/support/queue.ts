// An immutable queue, so that the state from before a failed tick stays valid. Items are grouped in chunks, and
// full chunks are kept in a queue of the same kind. Both ends cost amortised constant time, and nesting is shallow.

export interface Queue<Item> {
  /** The oldest items, from `head` on. There are none only if the whole queue is empty. */
  readonly front: readonly Item[];
  readonly head: number;
  readonly middle: Queue<readonly Item[]> | undefined;
  readonly back: readonly Item[];
}

const CHUNK = 8;

export const empty: Queue<never> = { front: [], head: 0, middle: undefined, back: [] };

export const peek = <Item>({ front, head }: Queue<Item>): Item | undefined => front[head];

export function newest<Item>({ front, head, middle, back }: Queue<Item>): Item | undefined {
  return (
    back.at(-1) ?? (middle && newest(middle)?.at(-1)) ?? (head < front.length ? front.at(-1) : undefined)
  );
}

export function push<Item>({ front, head, middle, back }: Queue<Item>, item: Item): Queue<Item> {
  if (head === front.length) return { front: [item], head: 0, middle, back };
  const chunk = [...back, item];
  if (chunk.length < CHUNK) return { front, head, middle, back: chunk };
  return { front, head, middle: push(middle ?? empty, chunk), back: empty.back };
}

/** The queue without its oldest item. */
export function pop<Item>({ front, head, middle, back }: Queue<Item>): Queue<Item> {
  if (head + 1 < front.length) return { front, head: head + 1, middle, back };
  const chunk = middle && peek(middle);
  if (chunk) return { front: chunk, head: 0, middle: pop(middle), back };
  return { front: back, head: 0, middle: undefined, back: empty.back };
}

export const fromArray = <Item>(items: readonly Item[]) => items.reduce<Queue<Item>>(push, empty);

export function toArray<Item>({ front, head, middle, back }: Queue<Item>): Item[] {
  return [...front.slice(head), ...(middle ? toArray(middle).flat() : []), ...back] as Item[];
}
