// The instances of `perKey` (a fleet), as a persistent map. State must be a value, so that a failed tick can be
// undone and an old state stepped again. One mutable table holds the current version, and every other version
// holds the changes that lead to it from a neighbouring one. Reading an old version first applies those changes
// to the table (Baker's rerooting). So a tick costs the same for any number of keys.
import type { Instance } from "../../dsl/structure.js";
import { DeadlineHeap, type HeapEntry } from "./deadline-heap.js";

export type Key = string | number;

export interface KeyState {
  readonly key: Key;
  readonly instance: Instance;
  /** The fleet's stopwatch at this key's last tick. */
  readonly time: number;
  readonly error: number;
  /** The seconds from that tick until the key needs another. */
  readonly due: number;
}

/** A fleet as plain data: before its first tick, after a restore, and in the verifier. */
export interface PlainFleet {
  readonly time: number;
  readonly error: number;
  readonly rows: readonly KeyState[];
}

/** A key's slot in the table. It is in the table only while it has an instance. */
export class KeyEntry implements KeyState, HeapEntry {
  instance: Instance = undefined;
  // These start as non-integers, so that V8 stores them as doubles and updates them without allocating.
  time = NaN;
  error = NaN;
  due = Infinity;
  priority = Infinity;
  index = -1;

  constructor(
    readonly key: Key,
    /** Orders the keys in snapshots. The order of the `Map` would change when a key's removal is undone. */
    readonly arrival: number,
  ) {}

  get deadline(): number {
    return this.time + this.due;
  }
}

/** What an entry held in another version. Changes form a list, to be applied from its head. */
interface KeyChange extends Omit<KeyState, "key"> {
  readonly entry: KeyEntry;
  readonly rest: KeyChange | undefined;
}

export class InstanceTable {
  readonly entries = new Map<Key, KeyEntry>();
  readonly deadlines = new DeadlineHeap<KeyEntry>();
  arrivals = 0;
  /** The version that was last forked. */
  parent: FleetVersion | undefined = undefined;

  /** `isOwned` says that only a machine steps the table, which never goes back by more than one tick. */
  constructor(readonly isOwned: boolean) {}

  /** Changes an entry. Gives the list `rest` with one more change in front, which undoes this one. */
  set(
    entry: KeyEntry,
    instance: Instance,
    time: number,
    error: number,
    due: number,
    rest: KeyChange | undefined,
  ): KeyChange {
    const undo = {
      entry,
      instance: entry.instance,
      time: entry.time,
      error: entry.error,
      due: entry.due,
      rest,
    };
    if (!instance) {
      this.entries.delete(entry.key);
      this.deadlines.remove(entry);
    } else if (!entry.instance) this.entries.set(entry.key, entry);
    entry.instance = instance;
    entry.time = time;
    entry.error = error;
    entry.due = due;
    if (instance) this.deadlines.update(entry);
    return undo;
  }

  /** Adds a key that the table does not have. */
  add({ key, instance, time, error, due }: KeyState): void {
    const entry = new KeyEntry(key, this.arrivals++);
    entry.instance = instance;
    entry.time = time;
    entry.error = error;
    entry.due = due;
    this.entries.set(key, entry);
    this.deadlines.update(entry);
  }

  entryFor(key: Key): KeyEntry {
    return this.entries.get(key) ?? new KeyEntry(key, this.arrivals++);
  }
}

export class FleetVersion {
  /** The next version on the way to the current one, and the changes that turn it into this one. */
  neighbour: FleetVersion | undefined = undefined;
  changes: KeyChange | undefined = undefined;

  constructor(
    private readonly table: InstanceTable,
    readonly time: number,
    readonly error: number,
  ) {}

  static from({ time, error, rows }: PlainFleet, isOwned = false): FleetVersion {
    const table = new InstanceTable(isOwned);
    for (const state of rows) table.add(state);
    return new FleetVersion(table, time, error);
  }

  /** Makes this the current version, and gives the table. */
  open(): InstanceTable {
    if (this.neighbour) this.reroot();
    return this.table;
  }

  private reroot(): void {
    const path: FleetVersion[] = [this];
    while (path.at(-1)!.neighbour) path.push(path.at(-1)!.neighbour!);
    path.reduceRight((held, wanted) => {
      for (let change = wanted.changes; change; change = change.rest)
        held.changes = this.table.set(
          change.entry,
          change.instance,
          change.time,
          change.error,
          change.due,
          held.changes,
        );
      held.neighbour = wanted;
      wanted.neighbour = wanted.changes = undefined;
      return wanted;
    });
  }

  /** A version with the same entries, at a later time. */
  fork(time: number, error: number): FleetVersion {
    const table = this.open();
    if (table.isOwned) {
      // Unlinks the version before last. If V8 had moved it to the old generation, its link would keep every later
      // version alive until a full collection.
      if (table.parent) table.parent.neighbour = table.parent.changes = undefined;
      table.parent = this;
    }
    return (this.neighbour = new FleetVersion(table, time, error));
  }

  /** Changes an entry of `next`, which this version has just forked. */
  write(next: FleetVersion, entry: KeyEntry, instance: Instance, due: number): void {
    // A callback may have taken a snapshot, which makes another version current.
    this.changes = next.open().set(entry, instance, next.time, next.error, due, this.changes);
  }

  /** In order of arrival. They are valid until the table next changes. */
  get rows(): readonly KeyState[] {
    return [...this.open().entries.values()].sort((a, b) => a.arrival - b.arrival);
  }
}

export type Fleet = PlainFleet | FleetVersion;
