// Group commit: jobs run one after another, and all that wait together share one write and one fsync.
import type { Database } from "./database.js";

// A group ends at the first of these limits, so that it never holds up the event loop for long.
const MAX_JOBS = 1000;
const MAX_TICKS = 5000;
const MAX_CHARACTERS = 2_000_000;

/** The changes of one group. A job sees those of the jobs before it. */
export class Transaction {
  readonly changes = new Map<string, string | undefined>();
  readonly afterCommit: (() => void)[] = [];
  /** A job sets this unless its changes may be lost to a power failure. */
  needsSync = false;
  ticks = 0;
  private characters = 0;

  constructor(private readonly stored: ReadonlyMap<string, string | undefined>) {}

  /** The key must be among the job's `reads`. */
  get(key: string): string | undefined {
    const value = (this.changes.has(key) ? this.changes : this.stored).get(key);
    this.characters += value?.length ?? 0;
    return value;
  }

  put(key: string, value: string): void {
    this.characters += value.length;
    this.changes.set(key, value);
  }

  delete(key: string): void {
    this.changes.set(key, undefined);
  }

  get isFull(): boolean {
    return this.ticks >= MAX_TICKS || this.characters >= MAX_CHARACTERS;
  }
}

interface Job {
  readonly reads: readonly string[];
  readonly work: (transaction: Transaction) => unknown;
  readonly resolve: (result: never) => void;
  readonly reject: (error: unknown) => void;
}

export class TransactionQueue {
  private readonly waiting: Job[] = [];
  private draining: Promise<void> | undefined;
  /** It shrinks after a group that filled up early, so that large records are not read again and again. */
  private groupSize = MAX_JOBS;

  constructor(private readonly database: Database) {}

  /** Runs `work`, which must not throw, after all earlier jobs. Resolves with its result once that is written. */
  run<Result>(reads: readonly string[], work: (transaction: Transaction) => Result): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ reads, work, resolve, reject });
      this.draining ??= this.drain();
    });
  }

  /** Resolves when all the jobs so far have settled. */
  async flush(): Promise<void> {
    await this.run([], () => {}).catch(() => {});
  }

  private async drain(): Promise<void> {
    do {
      await this.database.recover();
      await this.commit(this.waiting.splice(0, this.groupSize));
    } while (this.waiting.length > 0);
    this.draining = undefined;
  }

  private async commit(group: Job[]): Promise<void> {
    try {
      const keys = [...new Set(group.flatMap((job) => job.reads))];
      const values = keys.length > 0 ? await this.database.getMany(keys) : [];
      const transaction = new Transaction(new Map(keys.map((key, index) => [key, values[index]])));
      const results: unknown[] = [];
      while (results.length < group.length && !transaction.isFull)
        results.push(group[results.length]!.work(transaction));
      this.waiting.unshift(...group.splice(results.length));
      this.groupSize = Math.min(MAX_JOBS, 2 * (transaction.isFull ? group.length : this.groupSize));

      if (transaction.changes.size > 0) await this.database.write(transaction.changes, transaction.needsSync);
      group.forEach((job, index) => job.resolve(results[index] as never));
      for (const action of transaction.afterCommit) action();
    } catch (error) {
      for (const job of group) job.reject(error);
    }
  }
}
