// A binary heap of deadlines. A deadline that moves later, as a timeout's does on every event, keeps its
// place until it surfaces. So a place is only a lower bound, and most events touch no part of the heap.

export interface Booking {
  readonly deadline: number;
  /** Its index in the heap, or -1. */
  place: number;
  /** The deadline by which it is filed. */
  filed: number;
}

export class Agenda<Item extends Booking> {
  private readonly items: Item[] = [];
  /** Each item's `filed`, side by side, so that sifting does not visit the items. */
  private readonly bounds: number[] = [];

  /** To be called when a deadline has changed. */
  book(item: Item): void {
    if (item.deadline < item.filed) this.file(item, item.deadline);
  }

  cancel(item: Item): void {
    this.file(item, Infinity);
  }

  /** The item with the earliest deadline. */
  first(): Item | undefined {
    for (;;) {
      const item = this.items[0];
      if (!item || item.filed === item.deadline) return item;
      this.file(item, item.deadline);
    }
  }

  /** The items whose deadline is at most `limit`, if there are any. They stay booked. */
  upTo(limit: number): Item[] | undefined {
    const { items, bounds } = this;
    if (items.length === 0 || bounds[0]! > limit || (this.first()?.deadline ?? Infinity) > limit)
      return undefined;
    const found = [items[0]!];
    for (const { place } of found)
      for (let child = 2 * place + 1; child <= 2 * place + 2; child++)
        if (child < items.length && bounds[child]! <= limit) found.push(items[child]!);
    for (const item of found) if (item.deadline > limit) this.file(item, item.deadline);
    return found.filter(({ deadline }) => deadline <= limit);
  }

  private file(item: Item, bound: number): void {
    const { items, bounds } = this;
    const { place } = item;
    item.filed = bound;
    if (bound < Infinity) return this.sift(item, bound, place < 0 ? items.length : place);
    if (place < 0) return;
    item.place = -1;
    const [last, lastBound] = [items.pop()!, bounds.pop()!];
    if (last !== item) this.sift(last, lastBound, place);
  }

  private put(item: Item, bound: number, place: number): void {
    this.items[place] = item;
    this.bounds[place] = bound;
    item.place = place;
  }

  /** Puts the item in the gap at `place`, or above or below it. */
  private sift(item: Item, bound: number, place: number): void {
    const { items, bounds } = this;
    for (let parent = (place - 1) >> 1; place > 0 && bounds[parent]! > bound; parent = (place - 1) >> 1) {
      this.put(items[parent]!, bounds[parent]!, place);
      place = parent;
    }
    for (let child = 2 * place + 1; child < items.length; child = 2 * place + 1) {
      if (child + 1 < items.length && bounds[child + 1]! < bounds[child]!) child++;
      if (bounds[child]! >= bound) break;
      this.put(items[child]!, bounds[child]!, place);
      place = child;
    }
    this.put(item, bound, place);
  }
}
