// The meaning of `perKey`: one tick of a fleet.
import { same } from "../../support/equality.js";
import { TickError } from "../../support/errors.js";
import { describe } from "../../support/values.js";
import type { Child, Instance } from "../../dsl/structure.js";
import type { Timings } from "../../dsl/timing.js";
import { checkpoint } from "../../runtime/nest.js";
import { clockAfter, gapBetween, lateness, toleranceAt } from "./clock.js";
import { byDeadline } from "./order.js";
import type { FleetVersion, Key, KeyEntry } from "./versions.js";

export interface FleetOptions {
  readonly retire: ((result: unknown) => unknown) | undefined;
  readonly maxKeys: number;
}

export type KeyedValues = [Key, unknown][];

type InstanceResult = readonly [result: unknown, instance: Instance];

export class FleetTick {
  readonly now: FleetVersion;
  results: KeyedValues | undefined = undefined;

  constructor(
    private readonly options: FleetOptions,
    private readonly child: Child,
    private readonly timings: Timings,
    private readonly shared: unknown,
    private readonly before: FleetVersion,
    dt: number,
  ) {
    const { time, error } = clockAfter(before, dt);
    this.now = before.fork(time, error);
  }

  run(events: KeyedValues): void {
    const { now } = this;
    const limit = now.time + toleranceAt(now);
    const due = now.open().deadlines.upTo(limit);
    if (due) this.wake(due, events);
    for (let index = 0; index < events.length; index++) {
      const event = events[index]![1];
      if (event === undefined) continue;
      const entry = now.open().entryFor(events[index]![0]);
      if (entry.deadline <= limit && this.options.retire) this.deliverWhenDue(entry, event);
      else this.deliver(entry, event);
    }
  }

  /** Ticks the keys that are due and have no event. */
  private wake(due: KeyEntry[], events: KeyedValues): void {
    const withEvents = new Set(events.flatMap(([key, event]) => (event === undefined ? [] : [key])));
    for (const entry of byDeadline(due, this.now))
      if (!withEvents.has(entry.key)) this.deliver(entry, undefined);
  }

  private deliver(entry: KeyEntry, event: unknown): void {
    const outcome = this.step(entry, event);
    this.commit(entry, outcome, this.retires(outcome));
  }

  /**
   * If a timer retires a key on a tick that also brings it an event, the event must not vanish with the instance.
   * In that case the timer gets a tick of its own, and the event starts a new instance.
   */
  private deliverWhenDue(entry: KeyEntry, event: unknown): void {
    const backToStart = checkpoint(this.shared);
    const withEvent = this.step(entry, event);
    if (!this.retires(withEvent)) return this.commit(entry, withEvent, false);

    const backToEvent = checkpoint(this.shared);
    backToStart();
    const withoutEvent = this.retiringTimerTick(entry);
    // An event on the deadline is in time. The old instance has used it if it changed the result.
    const isLate = lateness(entry, this.now) > toleranceAt(this.now);
    if (withoutEvent && (isLate || same(withoutEvent[0], withEvent[0]))) {
      this.commit(entry, withoutEvent, true);
      this.deliver(this.now.open().entryFor(entry.key), event);
    } else {
      backToEvent();
      this.commit(entry, withEvent, true);
    }
  }

  /** The outcome of a tick with no event, if that tick succeeds and retires the key. */
  private retiringTimerTick(entry: KeyEntry): InstanceResult | undefined {
    try {
      const outcome = this.step(entry, undefined);
      return this.retires(outcome) ? outcome : undefined;
    } catch {
      return undefined;
    }
  }

  private step(entry: KeyEntry, event: unknown): InstanceResult {
    const { child } = this;
    const dt = entry.instance ? Math.max(0, gapBetween(entry, this.now).time) : 0;
    return child(event, entry.instance, this.shared, dt, entry.key);
  }

  private retires(outcome: InstanceResult): boolean {
    const { retire } = this.options;
    return outcome[0] !== undefined && Boolean(retire?.(outcome[0]));
  }

  private commit(entry: KeyEntry, outcome: InstanceResult, isRetired: boolean): void {
    const { before, now, options } = this;
    if (isRetired) before.write(now, entry, undefined, Infinity);
    else if (entry.instance || now.open().entries.size < options.maxKeys)
      before.write(now, entry, outcome[1], this.timings.due(outcome[1]!));
    else throwTooManyKeys(options.maxKeys, entry.key);
    if (outcome[0] !== undefined) (this.results ??= []).push([entry.key, outcome[0]]);
  }
}

function throwTooManyKeys(maxKeys: number, key: Key): never {
  throw new TickError(
    "too-many-keys",
    `perKey() has its limit of ${maxKeys} keys, and got ${describe(key)} too: free keys with retire, or raise maxKeys`,
  );
}
