// The two virtual objects of each key. One ticks and the other delivers, so that a slow sink never delays a tick.
import type * as Sdk from "@restatedev/restate-sdk";
import { DurableError } from "../errors.js";
import { FIRST_RETRY_MS, ID_RETENTION_MS, LONGEST_RETRY_MS } from "../limits.js";
import {
  type KeyRequest,
  type PendingOutput,
  type Receipt,
  type Service,
  type StoredInstance,
  wallClock,
} from "../store.js";
import {
  type Answer,
  escapeName,
  instancesObject,
  isKeyRequest,
  outputsObject,
  serialiseError,
  unescapeName,
} from "./protocol.js";

const VERSION = 1;
const INSTANCE = "instance";

type VersionedInstance = StoredInstance & { readonly version: number };

interface Wake {
  readonly wakeAt: number;
  /** The time to tick up to. Reading the clock on arrival would overtake events that are queued behind the wake. */
  readonly now: number;
}

interface Expiry {
  readonly record: string;
  readonly expiresAt: number;
}

interface Deliveries {
  readonly idPrefix: string;
  readonly outputs: readonly PendingOutput[];
}

const OPTIONS = {
  journalRetention: 0,
  // It covers the retries of one call. The ids of sends have receipts instead, since Restate would also remember
  // a rejection, and a rejected send must be able to use its id again.
  idempotencyRetention: { minutes: 10 },
  // By default Restate gives up after a while, and waits for an operator.
  retryPolicy: { initialInterval: FIRST_RETRY_MS, maxInterval: 5000, maxAttempts: 2 ** 31 - 1 },
} satisfies Sdk.ObjectOptions;

function versionError({ version }: VersionedInstance): DurableError {
  const message = `the instance has version ${version}, and this release reads version ${VERSION}: upgrade molholes`;
  return new DurableError("store-version", message);
}

/** `inFlight` has the oldest unanswered request that this process has made for each key. */
export function virtualObjects(
  sdk: typeof Sdk,
  service: Service,
  inFlight: ReadonlyMap<string, KeyRequest>,
): Sdk.EndpointOptions["services"] {
  const [instances, outputs] = [instancesObject(service.name), outputsObject(service.name)];
  const inputSerde = sdk.serde.json as Sdk.Serde<unknown>;

  function sendLater(ctx: Sdk.ObjectContext, method: string, parameter: Wake | Expiry, time: number): void {
    // The delay is no part of what Restate compares on a replay, and must count from the present.
    const delay = Math.max(0, time - wallClock());
    ctx.genericSend({
      service: instances,
      key: ctx.key,
      method,
      parameter,
      delay,
      inputSerde,
    });
  }

  async function apply(
    ctx: Sdk.ObjectContext,
    stored: StoredInstance | null,
    request: KeyRequest,
  ): Promise<Answer> {
    // Inside `run` the result is journaled, so a retry on an edited program cannot give another one.
    const result = await ctx.run("tick", () => {
      const [key, before] = [unescapeName(ctx.key), stored ?? undefined];
      const { instance, outputs: pending, reply, rejection, stuck } = service.advance(key, before, request);
      if (stuck) service.report(key, stuck.error);
      const answer: Answer = { reply, error: rejection && serialiseError(rejection.error) };
      return { isChanged: instance !== before, instance, pending, answer, clock: wallClock() };
    });
    const { isChanged, instance, pending, answer, clock } = result;
    if (isChanged && instance) ctx.set<VersionedInstance>(INSTANCE, { ...instance, version: VERSION });
    else if (isChanged) ctx.clear(INSTANCE);

    const wakeAt = instance?.wakeAt ?? null;
    if (wakeAt !== null && wakeAt !== stored?.wakeAt)
      sendLater(ctx, "wake", { wakeAt, now: Math.max(wakeAt, clock) }, wakeAt);
    if (pending.length > 0) {
      const parameter: Deliveries = { idPrefix: ctx.request().id, outputs: pending };
      ctx.genericSend({
        service: outputs,
        key: ctx.key,
        method: "deliver",
        parameter,
        inputSerde,
      });
    }
    return answer;
  }

  async function request(ctx: Sdk.ObjectContext, message: unknown): Promise<Answer> {
    if (!isKeyRequest(message))
      throw new sdk.TerminalError("this is not a message from durable()", { errorCode: 400 });
    const record = message.kind === "send" && message.id !== undefined && `receipt.${escapeName(message.id)}`;
    const [stored, earlier] = await Promise.all([
      ctx.get<VersionedInstance>(INSTANCE),
      record ? ctx.get<Receipt>(record) : null,
    ]);
    if (stored && stored.version !== VERSION) return { error: serialiseError(versionError(stored)) };
    if (earlier && message.now < earlier.expiresAt) return { reply: earlier.reply };
    const answer = await apply(ctx, stored, message);
    if (record && answer.reply !== undefined) {
      const expiresAt = message.now + ID_RETENTION_MS;
      ctx.set<Receipt>(record, { expiresAt, reply: answer.reply });
      sendLater(ctx, "expire", { record, expiresAt }, expiresAt);
    }
    return answer;
  }

  async function wake(ctx: Sdk.ObjectContext, { wakeAt, now }: Wake): Promise<void> {
    const stored = await ctx.get<VersionedInstance>(INSTANCE);
    // Restate retries this until a release that can read the instance is back.
    if (stored && stored.version !== VERSION) throw versionError(stored);
    // A wake cannot be cancelled, so one that has been replaced is ignored.
    if (stored?.wakeAt !== wakeAt) return;
    // An event from before the deadline may still be on its way, as it is when Restate has just come back.
    const isEarly = () => (inFlight.get(unescapeName(ctx.key))?.now ?? Infinity) < now;
    if (await ctx.run("check for earlier events", isEarly))
      sendLater(ctx, "wake", { wakeAt, now }, wallClock() + FIRST_RETRY_MS);
    else await apply(ctx, stored, { kind: "wake", now });
  }

  async function expire(ctx: Sdk.ObjectContext, { record, expiresAt }: Expiry): Promise<void> {
    if ((await ctx.get<Receipt>(record))?.expiresAt === expiresAt) ctx.clear(record);
  }

  async function deliver(ctx: Sdk.ObjectContext, deliveries: Deliveries): Promise<void> {
    const key = unescapeName(ctx.key);
    for (const [index, output] of deliveries.outputs.entries()) {
      const attempt = () =>
        service.deliver(key, `${deliveries.idPrefix}-${index}`, output).catch((error: unknown) => {
          service.report(key, error);
          // The sink's own error might be a TerminalError, which would drop the output.
          throw new Error(`the sink for '${output.name}' failed`, { cause: error });
        });
      await ctx.run("sink", attempt, {
        initialRetryInterval: FIRST_RETRY_MS,
        maxRetryInterval: LONGEST_RETRY_MS,
      });
    }
  }

  const { exclusive } = sdk.handlers.object;
  return [
    sdk.object({
      name: instances,
      // Otherwise each call would be sent all the receipts of its key.
      options: { ...OPTIONS, enableLazyState: true },
      handlers: {
        request,
        wake: exclusive({ ingressPrivate: true }, wake),
        expire: exclusive({ ingressPrivate: true }, expire),
      },
    }),
    sdk.object({ name: outputs, options: { ...OPTIONS, ingressPrivate: true }, handlers: { deliver } }),
  ];
}
