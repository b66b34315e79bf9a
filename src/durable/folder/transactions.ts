// Group commit: jobs run one after another, and all that wait together share one write and one fsync.
import type { Database, Records } from "./database.js";

// A group ends at the first of these limits, so that it never holds up the event loop for long.
const MAX_JOBS = 500;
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

  constructor(private readonly stored: Records) {}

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

/** Jobs that have run, and wait for their changes to be written. */
interface Group {
  readonly jobs: readonly Job[];
  readonly results: readonly unknown[];
  readonly transaction: Transaction;
}

function rejectAll(jobs: readonly Job[], error: unknown): void {
  for (const job of jobs) job.reject(error);
}

export class TransactionQueue {
  private readonly waiting: Job[] = [];
  private isDraining = false;
  /** It shrinks after a group that filled up early, so that large records are not read again and again. */
  private groupSize = MAX_JOBS;

  constructor(private readonly database: Database) {}

  /** Runs `work`, which must not throw, after all earlier jobs. Resolves with its result once that is written. */
  run<Result>(reads: readonly string[], work: (transaction: Transaction) => Result): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ reads, work, resolve, reject });
      if (!this.isDraining) void this.drain();
    });
  }

  /** Resolves when all the jobs so far have settled. */
  async flush(): Promise<void> {
    await this.run([], () => {}).catch(() => {});
  }

  /** While one group is being written, the next one runs on top of its changes, and fails if that write fails. */
  private async drain(): Promise<void> {
    this.isDraining = true;
    let group: Group | undefined;
    while (group || this.waiting.length > 0) {
      if (!group) await this.database.recover();
      const [failure, next] = await Promise.all([group && this.commit(group), this.runGroup(group)]);
      if (failure && next) rejectAll(next.jobs, failure.error);
      group = failure ? undefined : next;
    }
    this.isDraining = false;
  }

  private async runGroup(unwritten: Group | undefined): Promise<Group | undefined> {
    const jobs = this.waiting.splice(0, this.groupSize);
    if (jobs.length === 0) return undefined;
    try {
      const transaction = new Transaction(await this.read(jobs, unwritten?.transaction.changes));
      const results: unknown[] = [];
      while (results.length < jobs.length && !transaction.isFull)
        results.push(jobs[results.length]!.work(transaction));
      this.waiting.unshift(...jobs.splice(results.length));
      this.groupSize = Math.min(MAX_JOBS, 2 * (transaction.isFull ? jobs.length : this.groupSize));
      return { jobs, results, transaction };
    } catch (error) {
      rejectAll(jobs, error);
      return undefined;
    }
  }

  private async read(jobs: readonly Job[], unwritten: Records | undefined): Promise<Records> {
    const records = new Map<string, string | undefined>();
    for (const job of jobs) for (const key of job.reads) records.set(key, unwritten?.get(key));
    const keys = [...records.keys()].filter((key) => !unwritten?.has(key));
    const values = keys.length > 0 ? await this.database.getMany(keys) : [];
    keys.forEach((key, index) => records.set(key, values[index]));
    return records;
  }

  /** Settles the group's jobs, and gives the error if the write failed. */
  private async commit({ jobs, results, transaction }: Group): Promise<{ error: unknown } | undefined> {
    try {
      if (transaction.changes.size > 0) await this.database.write(transaction.changes, transaction.needsSync);
    } catch (error) {
      rejectAll(jobs, error);
      return { error };
    }
    jobs.forEach((job, index) => job.resolve(results[index] as never));
    for (const action of transaction.afterCommit) action();
    return undefined;
  }
}
