import { type AProgram, programOf } from "../dsl/program.js";
import { parseSnapshot } from "../storage/text.js";
import { refuseExtraArguments, throwInvalidArgument } from "../support/arguments.js";
import { requireOptions } from "../support/options.js";
import { describe, type Values } from "../support/values.js";
import { DurableError } from "./errors.js";
import { MAX_KEY_LENGTH, MAX_WAITING_CALLS } from "./limits.js";
import { inputsText, isRecord, serviceOf } from "./service.js";
import { type KeyRequest, StoreValue, wallClock } from "./store.js";
import { fromText } from "./text.js";
import type { CheckedOptions, Durable, DurableOptions } from "./types.js";

const OPTIONS = ["name", "store", "sinks", "initial", "retire", "migrate", "onError"];

function requireKey(where: string, what: "key" | "id", value: unknown): void {
  if (typeof value !== "string") throwInvalidArgument(where, `a string as its ${what}`, value);
  if (value.length <= MAX_KEY_LENGTH) return;
  const message = `the ${what} ${describe(value)} has ${value.length} characters, and the limit is ${MAX_KEY_LENGTH}: use a hash of it`;
  throw new DurableError("key-too-long", message);
}

/**
 * Runs one instance of a program for each key, and keeps their state, timers and outputs through restarts.
 * @example await durable(thermostat, { name: "rooms", store: folder("./data"), initial: { temperature: 20, target: 20 }, sinks: { heater: drive } });
 */
export function durable<
  Inputs,
  Outputs = Record<string, never>,
  Clock extends string = string,
  SinkNames extends PropertyKey = never,
  InitialNames extends PropertyKey = never,
>(
  program: AProgram<Inputs, Outputs, Clock>,
  options: CheckedOptions<Inputs, Outputs, Clock, SinkNames, InitialNames>,
): Promise<Durable<Inputs, Outputs, Clock>>;
export async function durable(program: unknown, options: DurableOptions<Values, Values>): Promise<unknown> {
  refuseExtraArguments("durable()", arguments, 2);
  const value = programOf("durable()", program);
  requireOptions("durable()", options, OPTIONS);
  if (!(options.store instanceof StoreValue))
    throwInvalidArgument("durable()", "folder(…) or restate(…) as its store", options.store);
  const store = await options.store.open(serviceOf(value, options));

  const absentOutputs = Object.fromEntries(value.outputs.map(({ name }) => [name, undefined]));
  let waiting = 0;
  let closing: Promise<void> | undefined;

  function admit(where: string, key: string): void {
    if (closing) throw new DurableError("store-closed", `${where} was called after close()`);
    requireKey(where, "key", key);
    if (waiting < MAX_WAITING_CALLS) return;
    const message = `${waiting} calls are already waiting for the store, which is the limit: await some before sending more`;
    throw new DurableError("too-many-calls", message);
  }

  async function ask(key: string, request: KeyRequest): Promise<string | undefined> {
    waiting++;
    try {
      return await store.request(key, request);
    } finally {
      waiting--;
    }
  }

  return {
    async send(key: string, inputs: unknown, sendOptions?: { readonly id?: string }) {
      refuseExtraArguments("send()", arguments, 3);
      admit("send()", key);
      if (!isRecord(inputs)) throwInvalidArgument("send()", "a record of inputs", inputs);
      if (sendOptions !== undefined) requireOptions("send()", sendOptions, ["id"]);
      const id = sendOptions?.id;
      if (id !== undefined) requireKey("send()", "id", id);
      // The event is stamped here, so that time spent waiting for the store cannot make it miss a deadline.
      const request = {
        kind: "send",
        now: wallClock(),
        inputs: inputsText(value, "the inputs", inputs),
        id,
      } as const;
      return { ...absentOutputs, ...fromText((await ask(key, request))!) };
    },
    async snapshot(key: string) {
      refuseExtraArguments("snapshot()", arguments, 1);
      admit("snapshot()", key);
      const text = await ask(key, { kind: "snapshot", now: wallClock() });
      return text === undefined ? undefined : parseSnapshot(text);
    },
    async remove(key: string) {
      refuseExtraArguments("remove()", arguments, 1);
      admit("remove()", key);
      await ask(key, { kind: "remove", now: wallClock() });
    },
    // It may be a signal's handler, so it ignores arguments.
    close: () => (closing ??= store.close()),
  };
}
