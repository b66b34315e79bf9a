// Recognises users' objects by their methods, since `instanceof` misses polyfills and other realms. Where one method
// could be a coincidence, several are required.
import { isObject } from "../support/values.js";

export const hasMethods = (value: unknown, ...names: PropertyKey[]) =>
  (isObject(value) || typeof value === "function") &&
  names.every((name) => typeof (value as Record<PropertyKey, unknown>)[name] === "function");

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  (isObject(value) || typeof value === "function") &&
  typeof (value as { then?: unknown }).then === "function";

export const isWebStream = (value: unknown): value is ReadableStream<unknown> =>
  hasMethods(value, "getReader", "cancel");

export interface NodeStream {
  readonly destroyed?: boolean;
  readonly closed?: boolean;
  readonly _readableState?: { readonly emitClose?: boolean };
  on(type: string, listener: (error?: { code?: unknown }) => void): unknown;
  destroy(): unknown;
}

export const isNodeStream = (value: unknown): value is NodeStream =>
  hasMethods(value, "pipe", "on", "destroy");

/** Some browsers' streams cannot be iterated, but they can be read. */
export const isAsyncIterable = (value: unknown): value is AsyncIterable<unknown> =>
  hasMethods(value, Symbol.asyncIterator) || isWebStream(value);

/** Where RxJS, Redux and XState keep the method that gives an Observable. A polyfill may add the symbol late. */
export const observableKeys = (): PropertyKey[] => [
  (Symbol as { observable?: symbol }).observable ?? "@@observable",
  "@@observable",
];
