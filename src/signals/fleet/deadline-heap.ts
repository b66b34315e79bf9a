// A binary min-heap of deadlines, updated lazily. A timeout's deadline moves later on every event. Such an entry
// keeps its old priority, and is moved only when it reaches the top, so most events do not touch the heap.

export interface HeapEntry {
  readonly deadline: number;
  /** Its index in the heap, or -1. */
  index: number;
  /** The value by which the heap orders it, which is never later than its deadline. */
  priority: number;
}

export class DeadlineHeap<Entry extends HeapEntry> {
  private readonly entries: Entry[] = [];
  /** A copy of each entry's priority, so that sifting reads one array and not many objects. */
  private readonly priorities: number[] = [];

  /** Must be called after an entry's deadline has changed. It adds the entry if need be. */
  update(entry: Entry): void {
    if (entry.deadline < entry.priority) this.setPriority(entry, entry.deadline);
  }

  remove(entry: Entry): void {
    this.setPriority(entry, Infinity);
  }

  /** The entry with the earliest deadline. */
  first(): Entry | undefined {
    for (;;) {
      const entry = this.entries[0];
      if (!entry || entry.priority === entry.deadline) return entry;
      this.setPriority(entry, entry.deadline);
    }
  }

  /** The entries whose deadline is at most `limit`, or `undefined` if there are none. They stay in the heap. */
  upTo(limit: number): Entry[] | undefined {
    const { entries, priorities } = this;
    if (entries.length === 0 || priorities[0]! > limit || (this.first()?.deadline ?? Infinity) > limit)
      return undefined;
    const found = [entries[0]!];
    for (const { index } of found)
      for (let child = 2 * index + 1; child <= 2 * index + 2; child++)
        if (child < entries.length && priorities[child]! <= limit) found.push(entries[child]!);
    for (const entry of found) if (entry.deadline > limit) this.setPriority(entry, entry.deadline);
    return found.filter(({ deadline }) => deadline <= limit);
  }

  /** An entry whose priority is `Infinity` leaves the heap. */
  private setPriority(entry: Entry, priority: number): void {
    const { entries, priorities } = this;
    const { index } = entry;
    entry.priority = priority;
    if (priority < Infinity) return this.sift(entry, priority, index < 0 ? entries.length : index);
    if (index < 0) return;
    entry.index = -1;
    const [last, lastPriority] = [entries.pop()!, priorities.pop()!];
    if (last !== entry) this.sift(last, lastPriority, index);
  }

  private put(entry: Entry, priority: number, index: number): void {
    this.entries[index] = entry;
    this.priorities[index] = priority;
    entry.index = index;
  }

  /** Moves the free slot at `index` up or down to where the entry belongs, and puts the entry in it. */
  private sift(entry: Entry, priority: number, index: number): void {
    const { entries, priorities } = this;
    while (index > 0) {
      const parent = (index - 1) >> 1;
      if (priorities[parent]! <= priority) break;
      this.put(entries[parent]!, priorities[parent]!, index);
      index = parent;
    }
    for (let child = 2 * index + 1; child < entries.length; child = 2 * index + 1) {
      if (child + 1 < entries.length && priorities[child + 1]! < priorities[child]!) child++;
      if (priorities[child]! >= priority) break;
      this.put(entries[child]!, priorities[child]!, index);
      index = child;
    }
    this.put(entry, priority, index);
  }
}
