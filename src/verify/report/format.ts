// Values as text, for reports.
import { describe, isObject } from "../../support/values.js";

/** The longest text of a value, unless the caller sets another limit. */
const MAX_LENGTH = 1000;

const MAX_LEAVES = 20_000;

export const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const joinLines = (...lines: (string | false | undefined)[]) => lines.filter(Boolean).join("\n");

export const truncated = (text: string, limit: number) =>
  text.length > limit ? `${text.slice(0, limit - 1)}…` : text;

const isList = (value: object): value is Iterable<unknown> =>
  Array.isArray(value) || value instanceof Map || value instanceof Set;

/** Whether a value is shown as one piece of text, and not by its parts. */
const isLeaf = (value: unknown) => !isObject(value) || value instanceof Error || value instanceof Date;

function leafText(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Object.is(value, -0)) return "-0";
  return value instanceof Error || value instanceof Date ? String(value) : describe(value);
}

/** A value as JavaScript would write it, cut off after `limit` characters. */
export function formatValue(value: unknown, limit = MAX_LENGTH): string {
  let text = "";
  const ancestors = new Set<unknown>();

  function write(part: unknown): void {
    if (isLeaf(part) || ancestors.has(part)) {
      text += ancestors.has(part) ? "…" : leafText(part);
      return;
    }
    ancestors.add(part);
    const list = isList(part as object) ? [...(part as Iterable<unknown>)] : undefined;
    text += list ? "[" : "{ ";
    for (const [index, [key, item]] of Object.entries(list ?? (part as object)).entries()) {
      if (text.length > limit) break;
      text += `${index > 0 ? ", " : ""}${list ? "" : `${key}: `}`;
      write(item);
    }
    text += list ? "]" : " }";
    ancestors.delete(part);
  }

  write(value);
  return truncated(text, limit);
}

/** The text of each primitive in a value, under a path such as `.doors[2].open`. */
export function leavesOf(value: unknown): Map<string, string> {
  const leaves = new Map<string, string>();
  const seen = new Set<unknown>();
  const pending: [path: string, part: unknown][] = [["", value]];
  for (const [path, part] of pending) {
    if (isLeaf(part)) leaves.set(path, leafText(part));
    else if (!seen.has(part) && pending.length < MAX_LEAVES) {
      seen.add(part);
      const object = part as object;
      if (isList(object)) [...object].forEach((item, index) => pending.push([`${path}[${index}]`, item]));
      else for (const [key, item] of Object.entries(object)) pending.push([`${path}.${key}`, item]);
    }
  }
  return leaves;
}

/** Cuts texts to `limit` characters, but keeps the first place at which they differ. */
export function aroundDifference(texts: readonly string[], limit: number): string[] {
  const long = texts.filter((text) => text.length > limit);
  const [first = ""] = long;
  let common = 0;
  while (common < first.length && long.every((text) => text[common] === first[common])) common++;
  const areEqual = long.every((text) => text === first);
  const from = areEqual || common < limit - 1 ? 0 : common - Math.floor(limit / 4);
  return texts.map((text) =>
    truncated(from > 0 && text.length > limit ? `…${text.slice(from)}` : text, limit),
  );
}
