// The interface between the pure core and a store. Users' values cross it only as text.
import { Branded } from "../support/brand.js";

/** Where durable instances are kept: `folder(…)` or `restate(…)`. */
export interface Store {
  readonly "~store": true;
}

/** All that a store keeps of one instance. Times are whole milliseconds, as `Date.now()` gives them. */
export interface StoredInstance {
  /** The names and shapes of the state. Instances of one program have the same, so a store may keep it once. */
  readonly layout: string;
  readonly body: string;
  /** When the store must make a `"wake"` request. It may be earlier than the next deadline, but never later. */
  readonly wakeAt: number | null;
  /** How many tries in a row have found the key stuck. */
  readonly failures: number;
}

/** One value on its way to a sink. */
export interface PendingOutput {
  readonly name: string;
  readonly at: number;
  readonly value: string;
}

/** The outputs of a send that had an id, kept so that a repeat can be given them. */
export interface Receipt {
  readonly expiresAt: number;
  readonly reply: string;
}

export type KeyRequest = { readonly now: number } & (
  | { readonly kind: "send"; readonly inputs: string; readonly id: string | undefined }
  | { readonly kind: "snapshot" | "remove" | "wake" }
);

/** The effects of one request. A store commits `instance` and `outputs` atomically, and only then answers. */
export interface Outcome {
  /** The very object that was passed in if nothing has changed, and `undefined` if the key has no instance. */
  readonly instance: StoredInstance | undefined;
  readonly outputs: readonly PendingOutput[];
  /** The outputs of a send, or a snapshot. */
  readonly reply?: string | undefined;
  /** Set if the request is rejected. */
  readonly rejection?: { readonly error: unknown } | undefined;
  /** Set if the key is stuck, for `onError`. */
  readonly stuck?: { readonly error: unknown } | undefined;
  /** How many ticks ran, as a measure of the work done. */
  readonly ticks: number;
}

/** A program with its options, as a store sees it. */
export interface Service {
  readonly name: string;
  /** The layout of the instances that this program saves. */
  readonly layout: string;
  /** Pure, and never throws. */
  advance(key: string, instance: StoredInstance | undefined, request: KeyRequest): Outcome;
  /** Whether an instance that an earlier process stored needs a `"wake"` request before its `wakeAt`. */
  isOutdated(instance: StoredInstance): boolean;
  /** Calls the sink, and rejects if that fails. */
  deliver(key: string, id: string, output: PendingOutput): Promise<void>;
  /** Calls `onError`, and never throws. */
  report(key: string, error: unknown): void;
}

export interface OpenStore {
  /** Requests for one key take effect in the order of the calls. Gives the outcome's reply. */
  request(key: string, request: KeyRequest): Promise<string | undefined>;
  /** Called once, and no request comes after it. */
  close(): Promise<void>;
}

export class StoreValue extends Branded {
  constructor(readonly open: (service: Service) => Promise<OpenStore>) {
    super();
  }
}

export const storeOf = (open: StoreValue["open"]): Store => new StoreValue(open) as never;

/** The wall clock, in whole milliseconds. Stores sort times as text, which needs them to be 0 or more. */
export const wallClock = () => Math.max(0, Math.floor(Date.now()));
