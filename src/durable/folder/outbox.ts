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
    // It starts a microtask later, once the caller has filled the backlog.
    void this.deliveries.track(Promise.resolve(backlog).then((filled) => this.deliverAll(key, filled)));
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

  /** A backlog that gives up stays in the map, so that no later output of its key overtakes it. */
  private async deliverAll(key: string, backlog: Backlog): Promise<void> {
    const report = (error: unknown) => {
      if (!this.isClosed) this.service.report(key, error);
    };
    const retry = async (action: () => Promise<unknown>) =>
      !this.isClosed && this.background.retry(action, report);

    while (backlog.buffer.length > 0 || backlog.hasMoreOnDisk) {
      if (backlog.buffer.length === 0 && !(await retry(() => this.readFromDisk(key, backlog)))) return;
      const deletions: Promise<boolean>[] = [];
      for (const [record, value] of backlog.buffer.splice(0)) {
        if (!(await retry(() => this.service.deliver(key, ...parseOutput(value))))) return;
        deletions.push(retry(() => this.queue.run([], (transaction) => transaction.delete(record))));
      }
      backlog.capacity = Math.min(MAX_BUFFER, Math.max(MIN_BUFFER, 2 * deletions.length));
      // Until then, a new backlog for this key could read the same outputs again.
      if ((await Promise.all(deletions)).includes(false)) return;
    }
    this.backlogs.delete(key);
  }
}
