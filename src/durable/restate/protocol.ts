// The names and messages that the sending side and the handlers share. docs/durable-format.md defines them.
import { InputError, MolholesError, SnapshotError, TickError, UsageError } from "../../support/errors.js";
import { isObject, type Values } from "../../support/values.js";
import { DurableError, thrownMessage } from "../errors.js";
import type { KeyRequest } from "../store.js";
import { fromText, toText } from "../text.js";

/** Any string as one that is safe in a URL's path and as a name in Restate. No two strings give the same. */
export function escapeName(text: string): string {
  const escapeUnit = (unit: string) => `_${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text === "" ? "_" : text.replaceAll(/[^A-Za-z0-9-]/g, escapeUnit);
}

export const unescapeName = (name: string) =>
  name === "_" ? "" : name.replaceAll(/_(.{4})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));

export const instancesObject = (name: string) => `molholes.instances.${escapeName(name)}`;
export const outputsObject = (name: string) => `molholes.outputs.${escapeName(name)}`;

/** Anyone who can reach the ingress can post to a key. A malformed message must neither tick nor block it. */
export function isKeyRequest(message: unknown): message is KeyRequest {
  const { kind, now, inputs, id = "" } = isObject(message) ? message : ({} as Values);
  const isSend = kind === "send" && typeof inputs === "string" && typeof id === "string";
  return Number.isSafeInteger(now) && (isSend || kind === "snapshot" || kind === "remove");
}

/** A thrown value as JSON: itself if it can be stored, and otherwise the fields of an error. */
type SerialisedError =
  | { readonly text: string }
  | {
      readonly name: string;
      readonly message: string;
      readonly code?: string;
      readonly input?: string;
      readonly cause?: SerialisedError;
    };

/** A rejection is an ordinary answer. If the handler threw, Restate would retry it and block the key. */
export interface Answer {
  readonly reply?: string | undefined;
  readonly error?: SerialisedError | undefined;
}

export function serialiseError(error: unknown): SerialisedError {
  if (error instanceof MolholesError) {
    const { name, message, code, cause } = error as MolholesError;
    const input = error instanceof InputError && { input: error.input };
    return { name, message, code, ...input, ...(cause !== undefined && { cause: serialiseError(cause) }) };
  }
  try {
    return { text: toText("the error", { error }) };
  } catch {
    return { name: error instanceof Error ? error.name : "Error", message: thrownMessage(error) };
  }
}

export function parseError(serialised: SerialisedError): unknown {
  if ("text" in serialised) return fromText(serialised.text).error;
  const { name, message, code, input = "", cause } = serialised;
  const options = cause && { cause: parseError(cause) };
  if (name === "InputError" && code) return new InputError(code as never, input, message, options);
  const Class = new Map(Object.entries({ DurableError, SnapshotError, TickError, UsageError })).get(name);
  if (Class && code) return new Class(code as never, message, options);
  return Object.assign(new Error(message, options), { name }, code && { code });
}
