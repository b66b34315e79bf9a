// The keys and values in a folder's database. docs/durable-format.md defines them, and they are kept for good.
import type { PendingOutput, Receipt, StoredInstance } from "../store.js";

/** The first character of a database key says what kind of record it is. */
export const Prefix = {
  expiry: "e",
  instance: "i",
  layout: "l",
  output: "o",
  receipt: "r",
  wake: "w",
} as const;

export const SEQUENCE_KEY = "n";

/** Sorts after every key that starts with `prefix`, since a digit, a letter or a quote always follows that. */
export const endOf = (prefix: string) => `${prefix}~`;

const NUMBER_WIDTH = 14;

/** Any safe integer from 0 up, as text that sorts in numeric order. */
const sortable = (number: number) => number.toString(16).padStart(NUMBER_WIDTH, "0");

/** JSON keeps lone surrogates, which UTF-8 would merge, and no quoted string is a prefix of another. */
const quoted = (text: string) => JSON.stringify(text);
export const unquoted = (text: string) => JSON.parse(text) as string;

export const instanceKey = (key: string) => Prefix.instance + quoted(key);
export const layoutKey = (number: number) => Prefix.layout + sortable(number);
export const receiptKey = (key: string, id: string) => Prefix.receipt + quoted(key) + quoted(id);
export const outputsPrefix = (key: string) => Prefix.output + quoted(key);
export const outputKey = (key: string, sequence: number) => outputsPrefix(key) + sortable(sequence);
export const keyOfOutput = (record: string) => unquoted(record.slice(1, -NUMBER_WIDTH));

/** An entry of an index by time, which points to the record `target`. */
export const indexKey = (prefix: string, time: number, target: string) => prefix + sortable(time) + target;

export function parseIndexKey(entry: string): { readonly time: number; readonly target: string } {
  return { time: parseInt(entry.slice(1, 1 + NUMBER_WIDTH), 16), target: entry.slice(1 + NUMBER_WIDTH) };
}

/** Splits off `count` fields that each end in a space. The rest, which may hold spaces, is the last item. */
function fields(value: string, count: number): string[] {
  const parts = value.split(" ", count);
  return [...parts, value.slice(parts.reduce((length, part) => length + part.length + 1, 0))];
}

export function instanceValue(
  { layout, body, wakeAt, failures }: StoredInstance,
  layouts: readonly string[],
) {
  return `${wakeAt ?? "-"} ${failures} ${layouts.indexOf(layout)} ${body}`;
}

/** It never throws: the core finds a damaged body, and treats only that key as stuck. */
export function parseInstance(value: string, layouts: readonly string[]): StoredInstance {
  const [wakeAt, failures, layout, body = ""] = fields(value, 3);
  return {
    layout: layouts[Number(layout)] ?? "",
    body,
    wakeAt: Number.isSafeInteger(Number(wakeAt)) ? Number(wakeAt) : null,
    failures: Number(failures) || 0,
  };
}

export const receiptValue = ({ expiresAt, reply }: Receipt) => `${expiresAt} ${reply}`;

export function parseReceipt(value: string): Receipt {
  const [expiresAt, reply = ""] = fields(value, 1);
  return { expiresAt: Number(expiresAt), reply };
}

export const outputValue = (id: string, { name, at, value }: PendingOutput) =>
  JSON.stringify([id, name, at, value]);

export function parseOutput(text: string): [id: string, output: PendingOutput] {
  const [id, name, at, value] = JSON.parse(text) as [string, string, number, string];
  return [id, { name, at, value }];
}
