/** A record of inputs, outputs or state, by name. */
export type Values = Record<string, unknown>;

/** A value in a few words, for messages. It never runs the value's own code. */
export function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return `an array of ${value.length}`;
  return isObject(value) ? "an object" : String(value);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

/** Also true of an error from another realm, as Node's own are under Jest. */
export const isError = (value: unknown): value is Error =>
  value instanceof Error || /^\[object (Error|DOMException)]$/.test(Object.prototype.toString.call(value));

export const messageOf = (error: unknown) => (isError(error) ? error.message : String(error));
