import { resolve } from "node:path";
import { refuseExtraArguments, throwInvalidArgument } from "../../support/arguments.js";
import { ID_RETENTION_MS } from "../limits.js";
import {
  type KeyRequest,
  type OpenStore,
  type Outcome,
  type Service,
  type Store,
  storeOf,
  wallClock,
} from "../store.js";
import { Background } from "./background.js";
import { Database } from "./database.js";
import { Outbox } from "./outbox.js";
import {
  endOf,
  instanceKey,
  instanceValue,
  layoutKey,
  parseInstance,
  parseReceipt,
  Prefix,
  receiptKey,
  receiptValue,
  SEQUENCE_KEY,
  unquoted,
} from "./records.js";
import { TimeIndex } from "./time-index.js";
import { type Transaction, TransactionQueue } from "./transactions.js";

/** The instances that are checked at a time, after opening. */
const REVIEW_PAGE = 100;

type Answer = Pick<Outcome, "reply" | "rejection">;

class OpenFolder implements OpenStore {
  private readonly background = new Background((error) => console.error("molholes:", error));
  private readonly queue: TransactionQueue;
  private readonly outbox: Outbox;
  private readonly wakes: TimeIndex;
  private readonly expiries: TimeIndex;

  constructor(
    private readonly service: Service,
    private readonly database: Database,
    private readonly layouts: readonly string[],
    sequence: number,
  ) {
    const { background } = this;
    this.queue = new TransactionQueue(database);
    this.outbox = new Outbox(service, database, this.queue, background, sequence);
    this.wakes = new TimeIndex(database, background, {
      prefix: Prefix.wake,
      onDue: (record, time) => this.wake(record, time),
      keepsAlive: true,
    });
    this.expiries = new TimeIndex(database, background, {
      prefix: Prefix.expiry,
      onDue: (record, time) => this.expire(record, time),
      keepsAlive: false,
    });
    database.onReopen = () => this.resume();
    this.resume();
    void this.reviewInstances();
  }

  async request(key: string, request: KeyRequest): Promise<string | undefined> {
    const record = instanceKey(key);
    const receipt = request.kind === "send" && request.id !== undefined && receiptKey(key, request.id);
    const { reply, rejection } = await (receipt
      ? this.queue.run([record, receipt], (transaction) =>
          this.applyOnce(transaction, receipt, request.now, () =>
            this.apply(transaction, key, record, request),
          ),
        )
      : this.queue.run([record], (transaction) => this.apply(transaction, key, record, request)));
    if (rejection) throw rejection.error;
    return reply;
  }

  async close(): Promise<void> {
    this.background.stop();
    this.wakes.schedule();
    this.expiries.schedule();
    await this.background.tasks.idle();
    await this.queue.flush();
    await this.outbox.close();
    await this.queue.flush();
    await this.database.close();
  }

  /** Takes up the timers and outputs that are on disk. */
  private resume(): void {
    this.wakes.expectEntryAt(0);
    this.expiries.expectEntryAt(0);
    void this.outbox.scan();
  }

  private apply(transaction: Transaction, key: string, record: string, request: KeyRequest): Answer {
    const value = transaction.get(record);
    const before = value === undefined ? undefined : parseInstance(value, this.layouts);
    const { instance, outputs, ticks, stuck, reply, rejection } = this.service.advance(key, before, request);
    if (instance !== before) {
      if (instance) transaction.put(record, instanceValue(instance, this.layouts));
      else transaction.delete(record);
      this.wakes.move(transaction, record, before?.wakeAt ?? null, instance?.wakeAt ?? null);
    }
    this.outbox.add(transaction, key, outputs);
    if (stuck) transaction.afterCommit.push(() => this.service.report(key, stuck.error));
    transaction.ticks += ticks;
    transaction.needsSync = true;
    return { reply, rejection };
  }

  /** Answers from the receipt at `record` if there is one. A rejected send leaves none, so its id can be used again. */
  private applyOnce(transaction: Transaction, record: string, now: number, apply: () => Answer): Answer {
    const value = transaction.get(record);
    const earlier = value === undefined ? undefined : parseReceipt(value);
    if (earlier && now < earlier.expiresAt) return { reply: earlier.reply };
    const answer = apply();
    if (answer.reply === undefined) return answer;
    const expiresAt = now + ID_RETENTION_MS;
    transaction.put(record, receiptValue({ expiresAt, reply: answer.reply }));
    this.expiries.move(transaction, record, earlier?.expiresAt ?? null, expiresAt);
    return answer;
  }

  private expire(record: string, time: number): Promise<void> {
    return this.queue.run([record], (transaction) => {
      const value = transaction.get(record);
      // The id may have been used again since the index was read.
      if (value !== undefined && parseReceipt(value).expiresAt === time) transaction.delete(record);
      this.expiries.move(transaction, record, time, null);
    });
  }

  /** A wake joins the same queue as sends, so it cannot overtake an event that came before it. */
  private wake(record: string, time?: number): Promise<unknown> {
    const request = { kind: "wake", now: Math.max(time ?? 0, wallClock()) } as const;
    return this.queue.run([record], (transaction) => {
      this.apply(transaction, unquoted(record.slice(1)), record, request);
      if (time !== undefined) this.wakes.move(transaction, record, time, null);
    });
  }

  /**
   * The program may have been edited since the instances were stored, and nothing tells whether it was: a duration
   * may be a variable in a closure. So each instance is loaded once, and woken if its deadline has come closer.
   */
  private reviewInstances(): Promise<void> {
    let after: string = Prefix.instance;
    return this.background.repeat(async () => {
      const page = await this.database.range(after, endOf(Prefix.instance), REVIEW_PAGE);
      const outdated = page.filter(([, value]) =>
        this.service.isOutdated(parseInstance(value, this.layouts)),
      );
      await Promise.all(outdated.map(([record]) => this.wake(record)));
      after = page.at(-1)?.[0] ?? after;
      return page.length === REVIEW_PAGE;
    });
  }
}

async function openFolder(path: string, service: Service): Promise<OpenStore> {
  const database = await Database.open(path, service.name);
  try {
    const layouts = (await database.range(Prefix.layout, endOf(Prefix.layout), Infinity)).map(
      ([, text]) => text,
    );
    if (!layouts.includes(service.layout)) {
      await database.write(new Map([[layoutKey(layouts.length), service.layout]]), true);
      layouts.push(service.layout);
    }
    const [sequence = "0"] = await database.getMany([SEQUENCE_KEY]);
    return new OpenFolder(service, database, layouts, Number(sequence));
  } catch (error) {
    await database.close();
    throw error;
  }
}

/**
 * A store in a folder on local disk, for one process at a time. The folder is created if it is missing.
 * It needs the package `classic-level`.
 * @example const store = folder("./data/orders");
 */
export function folder(path: string): Store {
  refuseExtraArguments("folder()", arguments, 1);
  if (typeof path !== "string" || path === "") throwInvalidArgument("folder()", "the path of a folder", path);
  const absolute = resolve(path);
  return storeOf((service) => openFolder(absolute, service));
}
