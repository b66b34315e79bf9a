// The transactional outbox: outputs are stored with the tick that made them, and deleted once a sink has them.
import { randomBytes } from "node:crypto";
import { CLOSE_GRACE_MS } from "../limits.js";
import type { PendingOutput, Service } from "../store.js";
import { Tasks } from "../tasks.js";
import type { Background } from "./background.js";
import type { Database, Entry } from "./database.js";
import {
  endOf,
  keyOfOutput,
  outputKey,
  outputsPrefix,
  outputValue,
  parseOutput,
  Prefix,
  SEQUENCE_KEY,
} from "./records.js";
import type { Transaction, TransactionQueue } from "./transactions.js";

// A key holds few outputs in memory at first, and more as its sink proves that it takes them.
const MIN_BUFFER = 8;
const MAX_BUFFER = 1024;

const SCAN_PAGE = 100;

/** The undelivered outputs of one key. */
interface Backlog {
  buffer: Entry[];
  capacity: number;
  /** The database key of the last output that was put in the buffer. */
  last: string;
  /** Whether the disk may have outputs after that one. */
  hasMoreOnDisk: boolean;
  isReading: boolean;
}

export class Outbox {
  private readonly backlogs = new Map<string, Backlog>();
  private readonly deliveries = new Tasks();
  /** Random, so that a folder that was restored from a backup does not give out an old id again. */
  private readonly idPrefix = randomBytes(9).toString("hex");
  /** While a scan runs, any key may have older outputs on disk. */
  private scans = 0;
  private nextDeletion: { readonly records: string[]; readonly done: Promise<boolean> } | undefined;
  private isClosed = false;

  constructor(
    private readonly service: Service,
    private readonly database: Database,
    private readonly queue: TransactionQueue,
    private readonly background: Background,
    private sequence: number,
  ) {}

  add(transaction: Transaction, key: string, outputs: readonly PendingOutput[]): void {
    if (outputs.length === 0) return;
    const entries = outputs.map((output): Entry => {
      const sequence = this.sequence++;
      return [outputKey(key, sequence), outputValue(`${this.idPrefix}-${sequence}`, output)];
    });
    for (const [record, value] of entries) transaction.put(record, value);
    transaction.put(SEQUENCE_KEY, String(this.sequence));
    transaction.afterCommit.push(() => this.buffer(this.backlogOf(key), entries));
  }

  /** Starts to deliver the outputs that are on disk already. */
  async scan(): Promise<void> {
    let after: string = Prefix.output;
    this.scans++;
    await this.background.repeat(async () => {
      const page = await this.database.range(after, endOf(Prefix.output), SCAN_PAGE);
      for (const key of new Set(page.map(([record]) => keyOfOutput(record)))) {
        this.backlogOf(key).hasMoreOnDisk = true;
        after = endOf(outputsPrefix(key));
      }
      return page.length === SCAN_PAGE;
    });
    // A scan that `close` cut short has not seen every key.
    if (!this.background.isStopped) this.scans--;
  }

  /** What has not been delivered after the grace period stays on disk, for the next process. */
  async close(): Promise<void> {
    await this.deliveries.idle(CLOSE_GRACE_MS);
    this.isClosed = true;
  }

  private backlogOf(key: string): Backlog {
    let backlog = this.backlogs.get(key);
    if (backlog) return backlog;
    backlog = {
      buffer: [],
      capacity: MIN_BUFFER,
      last: outputsPrefix(key),
      hasMoreOnDisk: false,
      isReading: false,
    };
    this.backlogs.set(key, backlog);
    void this.deliveries.track(this.deliverAll(key, backlog));
    return backlog;
  }

  private buffer(backlog: Backlog, entries: readonly Entry[]): void {
    backlog.hasMoreOnDisk ||=
      this.scans > 0 || backlog.isReading || backlog.buffer.length + entries.length > backlog.capacity;
    if (backlog.hasMoreOnDisk) return;
    // A read may have found some of them first.
    for (const entry of entries) if (entry[0] > backlog.last) backlog.buffer.push(entry);
    backlog.last = backlog.buffer.at(-1)?.[0] ?? backlog.last;
  }

  private async readFromDisk(key: string, backlog: Backlog): Promise<void> {
    backlog.hasMoreOnDisk = false;
    backlog.isReading = true;
    backlog.buffer = await this.database.range(backlog.last, endOf(outputsPrefix(key)), backlog.capacity);
    backlog.isReading = false;
    backlog.hasMoreOnDisk ||= backlog.buffer.length === backlog.capacity;
    backlog.last = backlog.buffer.at(-1)?.[0] ?? backlog.last;
  }

  /** Adds a delivered output to the next deletion, which all keys share, and tells whether that succeeded. */
  private delete(record: string): Promise<boolean> {
    if (!this.nextDeletion) {
      const records: string[] = [];
      const deleteAll = (transaction: Transaction) => {
        if (this.nextDeletion?.records === records) this.nextDeletion = undefined;
        for (const each of records) transaction.delete(each);
      };
      this.nextDeletion = { records, done: this.background.retry(() => this.queue.run([], deleteAll)) };
    }
    this.nextDeletion.records.push(record);
    return this.nextDeletion.done;
  }

  /** A backlog that gives up stays in the map, so that no later output of its key overtakes it. */
  private async deliverAll(key: string, backlog: Backlog): Promise<void> {
    const { background, service } = this;
    const report = (error: unknown) => {
      if (!this.isClosed) service.report(key, error);
    };
    // The caller is still filling the backlog.
    await Promise.resolve();
    while (backlog.buffer.length > 0 || backlog.hasMoreOnDisk) {
      if (this.isClosed) return;
      if (
        backlog.buffer.length === 0 &&
        !(await background.retry(() => this.readFromDisk(key, backlog), report))
      )
        return;
      const entries = backlog.buffer.splice(0);
      const deletions: Promise<boolean>[] = [];
      for (const [record, value] of entries) {
        const deliver = () => service.deliver(key, ...parseOutput(value));
        if (this.isClosed || !(await background.retry(deliver, report)) || this.isClosed) return;
        deletions.push(this.delete(record));
      }
      backlog.capacity = Math.min(MAX_BUFFER, Math.max(MIN_BUFFER, 2 * entries.length));
      // Until they are deleted, a new backlog for this key could read the same outputs again.
      for (const deletion of deletions) if (!(await deletion)) return;
    }
    this.backlogs.delete(key);
  }
}
