// An index of records by time, on disk, with one timer for its earliest entry. Memory does not grow with it.
import { wallClock } from "../store.js";
import type { Background } from "./background.js";
import type { Database } from "./database.js";
import { endOf, indexKey, parseIndexKey } from "./records.js";
import type { Transaction } from "./transactions.js";

/** Overdue entries are handled this many at a time, so that events get their turn in between. */
const PAGE = 500;

/** `setTimeout` does not follow the wall clock when that is set or the machine sleeps, so it is read this often. */
const MAX_SLEEP_MS = 1000;

interface TimeIndexOptions {
  readonly prefix: string;
  /** Handles an entry that is due. It must move or delete the entry. */
  readonly onDue: (target: string, time: number) => Promise<unknown>;
  /** Whether a pending entry keeps the process running. */
  readonly keepsAlive: boolean;
}

export class TimeIndex {
  /**
   * Every entry comes after this database key, and `undefined` means that there are none. Reading from here skips
   * the markers that LevelDB keeps of deleted entries.
   */
  private cursor: string | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private isReading = false;

  constructor(
    private readonly database: Database,
    private readonly background: Background,
    private readonly options: TimeIndexOptions,
  ) {}

  /** Moves the entry for `target`, where `null` means none. */
  move(transaction: Transaction, target: string, from: number | null, to: number | null): void {
    if (from === to) return;
    if (from !== null) transaction.delete(indexKey(this.options.prefix, from, target));
    if (to === null) return;
    transaction.put(indexKey(this.options.prefix, to, target), "");
    transaction.afterCommit.push(() => this.expectEntryAt(to));
  }

  /** With 0, it reads the index from its start. */
  expectEntryAt(time: number): void {
    if (this.rewind(this.keyBefore(time))) this.schedule();
  }

  /** Handles what is due, or else sets the timer. After the background has stopped, it only clears the timer. */
  schedule(): void {
    clearTimeout(this.timer);
    if (this.isReading || this.background.isStopped || this.cursor === undefined) return;
    const wait = parseIndexKey(this.cursor).time - wallClock();
    if (wait > 0) {
      this.timer = setTimeout(() => this.schedule(), Math.min(wait, MAX_SLEEP_MS));
      if (!this.options.keepsAlive) this.timer.unref?.();
      return;
    }
    this.isReading = true;
    void this.background
      .repeat(() => this.handlePage())
      .then(() => {
        this.isReading = false;
        this.schedule();
      });
  }

  private keyBefore(time: number): string {
    return indexKey(this.options.prefix, time, "");
  }

  /** Moves the cursor back to `key`, and tells whether it had to. */
  private rewind(key: string | undefined): boolean {
    if (key === undefined || (this.cursor !== undefined && this.cursor <= key)) return false;
    this.cursor = key;
    return true;
  }

  /** Tells whether the whole page was due. */
  private async handlePage(): Promise<boolean> {
    const { prefix, onDue } = this.options;
    // Entries that are written in the meantime set the cursor again.
    let next = this.cursor;
    this.cursor = undefined;
    try {
      const page = await this.database.range(next!, endOf(prefix), PAGE);
      const entries = page.map(([key]) => parseIndexKey(key));
      const now = wallClock();
      const due = entries.filter(({ time }) => time <= now);
      await Promise.all(due.map(({ target, time }) => onDue(target, time)));
      const later = entries[due.length];
      next = later ? this.keyBefore(later.time) : page[PAGE - 1]?.[0];
      return due.length === PAGE;
    } finally {
      this.rewind(next);
    }
  }
}
