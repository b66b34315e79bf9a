// The instances of `perKey`, as a value. One mutable table holds one version, and every other version
// holds the changes that lead to it from a neighbour (Baker's rerooting). So a tick costs the same at any
// size, where a trie would copy a path, and going back costs what was done since.
import type { Instance } from "../../dsl/structure.js";
import { Agenda, type Booking } from "./agenda.js";

export type Key = string | number;

/** What a key holds: its instance, the fleet's stopwatch at its last tick, and the seconds from then until it is due. */
export interface Row {
  readonly key: Key;
  readonly instance: Instance;
  readonly time: number;
  readonly error: number;
  readonly due: number;
}

/** A fleet as plain data: before its first tick, after a restore, and in the verifier. */
export interface Plain {
  readonly time: number;
  readonly error: number;
  readonly rows: readonly Row[];
}

/** A key that has no instance is not in the table. */
export class Entry implements Row, Booking {
  instance: Instance = undefined;
  // Fields that start as doubles are overwritten in place.
  time = NaN;
  error = NaN;
  due = Infinity;
  filed = Infinity;
  place = -1;

  constructor(
    readonly key: Key,
    /** The order of arrival, which going back does not disturb, as it does the order of a `Map`. */
    readonly rank: number,
  ) {}

  get deadline(): number {
    return this.time + this.due;
  }
}

/** What an entry held in another version. Changes form a list, to be applied from its head. */
interface Change extends Omit<Row, "key"> {
  readonly entry: Entry;
  readonly rest: Change | undefined;
}

export class Table {
  readonly entries = new Map<Key, Entry>();
  readonly agenda = new Agenda<Entry>();
  arrivals = 0;
  /** The version that was last forked. */
  parent: Version | undefined = undefined;

  constructor(readonly isOwned: boolean) {}

  /** Changes an entry, and gives `rest` with the change that undoes this. */
  set(
    entry: Entry,
    instance: Instance,
    time: number,
    error: number,
    due: number,
    rest: Change | undefined,
  ): Change {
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
      this.agenda.cancel(entry);
    } else if (!entry.instance) this.entries.set(entry.key, entry);
    entry.instance = instance;
    entry.time = time;
    entry.error = error;
    entry.due = due;
    if (instance) this.agenda.book(entry);
    return undo;
  }

  entryFor(key: Key): Entry {
    return this.entries.get(key) ?? new Entry(key, this.arrivals++);
  }
}

export class Version {
  /** One step nearer to the version that the table holds, and how to get from there to here. */
  neighbour: Version | undefined = undefined;
  changes: Change | undefined = undefined;

  constructor(
    private readonly table: Table,
    readonly time: number,
    readonly error: number,
  ) {}

  static from({ time, error, rows }: Plain, isOwned = false): Version {
    const table = new Table(isOwned);
    for (const row of rows)
      table.set(table.entryFor(row.key), row.instance, row.time, row.error, row.due, undefined);
    return new Version(table, time, error);
  }

  /** The table, once it holds this version. */
  open(): Table {
    if (this.neighbour) this.reroot();
    return this.table;
  }

  private reroot(): void {
    const path: Version[] = [this];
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
  fork(time: number, error: number): Version {
    const table = this.open();
    if (table.isOwned) {
      // Once one dead version is in V8's old space, its link would get every later one promoted too.
      if (table.parent) table.parent.neighbour = table.parent.changes = undefined;
      table.parent = this;
    }
    return (this.neighbour = new Version(table, time, error));
  }

  /** Changes an entry of `next`, which this version has just forked. */
  write(next: Version, entry: Entry, instance: Instance, due: number): void {
    // A callback may have looked at another version.
    this.changes = next.open().set(entry, instance, next.time, next.error, due, this.changes);
  }

  /** In order of arrival. They are valid until the table next changes. */
  get rows(): readonly Row[] {
    return [...this.open().entries.values()].sort((a, b) => a.rank - b.rank);
  }
}

export type Fleet = Plain | Version;
