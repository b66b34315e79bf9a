// Lists and sets in typed arrays, which cost the garbage collector nothing.
import type { Budget } from "./budget.js";

/** A growing list of 32-bit integers. */
export class Ints {
  /** Replaced when the list grows. */
  items = new Int32Array(64);
  length = 0;

  constructor(private readonly budget?: Budget) {}

  push(item: number): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = item;
  }

  pop(): number {
    return this.items[--this.length]!;
  }

  at(index: number): number {
    return this.items[index]!;
  }

  private grow(): void {
    this.budget?.spend(this.items.byteLength);
    const items = new Int32Array(this.length * 2);
    items.set(this.items);
    this.items = items;
  }
}

const PAGE_BITS = 14;
const PAGE_MASK = 2 ** PAGE_BITS - 1;

/**
 * A list of 32-bit integers in pages, with an item for each state or edge. Growing it copies nothing, and
 * wastes little.
 */
export class Column {
  length = 0;
  private readonly pages: Int32Array[] = [];

  constructor(private readonly budget: Budget) {}

  push(item: number): void {
    if (this.length >> PAGE_BITS === this.pages.length) {
      this.budget.spend(4 << PAGE_BITS);
      this.pages.push(new Int32Array(1 << PAGE_BITS));
    }
    this.set(this.length++, item);
  }

  at(index: number): number {
    return this.pages[index >> PAGE_BITS]![index & PAGE_MASK]!;
  }

  set(index: number, item: number): void {
    this.pages[index >> PAGE_BITS]![index & PAGE_MASK] = item;
  }
}

function hashOf({ items, length }: Ints): number {
  let hash = length;
  for (let index = 0; index < length; index++) {
    hash = Math.imul(hash ^ items[index]!, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** Numbers keys from 0, in the order in which it meets them. Keys are kept and compared whole. */
export class KeyTable {
  size = 0;
  private readonly words: Ints;
  private readonly starts: Ints;
  /** Pairs of a hash and a key's number plus 1, at most half of them taken. */
  private slots = new Int32Array(64);

  constructor(private readonly budget: Budget) {
    this.words = new Ints(budget);
    this.starts = new Ints(budget);
    this.starts.push(0);
  }

  numberOf(key: Ints): number {
    const { slots } = this;
    const hash = hashOf(key);
    const mask = slots.length - 2;
    let at = (hash << 1) & mask;
    for (; slots[at + 1] !== 0; at = (at + 2) & mask)
      if (slots[at] === hash && this.holds(slots[at + 1]! - 1, key)) return slots[at + 1]! - 1;
    for (let index = 0; index < key.length; index++) this.words.push(key.items[index]!);
    this.starts.push(this.words.length);
    slots[at] = hash;
    slots[at + 1] = ++this.size;
    if (this.size * 4 > slots.length) this.grow();
    return this.size - 1;
  }

  lengthOf(id: number): number {
    return this.starts.at(id + 1) - this.starts.at(id);
  }

  holds(id: number, { items, length }: Ints): boolean {
    if (this.lengthOf(id) !== length) return false;
    const words = this.words.items;
    const start = this.starts.at(id);
    for (let index = 0; index < length; index++) if (words[start + index] !== items[index]) return false;
    return true;
  }

  private grow(): void {
    const old = this.slots;
    this.budget.spend(old.byteLength);
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = (old[from]! << 1) & mask;
      while (slots[at + 1] !== 0) at = (at + 2) & mask;
      slots[at] = old[from]!;
      slots[at + 1] = old[from + 1]!;
    }
    this.slots = slots;
  }
}
