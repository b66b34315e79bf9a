// Values as the page shows them. The values themselves may not be able to leave the worker.
import type { Values } from "./evaluate.js";

const MAX_ITEMS = 40;
const MAX_NAMES = 1000;

/** Any value as text, cut short where it is long or deep. */
export function print(value: unknown, depth = 0): string {
  if (typeof value === "number") return String(Number(value.toPrecision(5)));
  if (typeof value === "string") return JSON.stringify(value.slice(0, 200));
  if (typeof value === "function") return "function";
  if (typeof value !== "object" || value === null || value instanceof Date) return String(value);
  if (depth > 4) return "…";
  const isList = Array.isArray(value) || value instanceof Set;
  const entries = [...(isList || value instanceof Map ? value.entries() : Object.entries(value))];
  const items = entries
    .slice(0, MAX_ITEMS)
    .map(([key, item]) => (isList ? "" : `${String(key)}: `) + print(item, depth + 1));
  const text = [...items, ...(entries.length > MAX_ITEMS ? ["…"] : [])].join(", ");
  return isList ? `[${text}]` : `{${text}}`;
}

export const printState = (state: Readonly<Values>) =>
  Object.entries(state)
    .slice(0, MAX_ITEMS)
    .map(([key, value]) => `  ${key}: ${print(value)}\n`)
    .join("");

export interface Shown {
  readonly text: string;
  /** What a plot draws. */
  readonly level: number | boolean | string | undefined;
}

const shown = (value: unknown): Shown => ({
  text: value === undefined ? "none" : print(value),
  level:
    typeof value === "number" || typeof value === "boolean" || typeof value === "string" ? value : undefined,
});

export const showAll = (values: Values) =>
  new Map(Object.entries(values).map(([name, value]) => [name, shown(value)]));

export const isRecord = (value: unknown): value is Values =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** A record has no height, so its fields follow it, as `car.mode`. */
export function showNames(names: Values): Map<string, Shown> {
  const all = new Map<string, Shown>();
  function add(path: string, value: unknown, depth: number): void {
    if (all.size >= MAX_NAMES) return;
    all.set(path, shown(value));
    if (depth < 2 && isRecord(value))
      for (const [key, field] of Object.entries(value).slice(0, MAX_ITEMS))
        add(`${path}.${key}`, field, depth + 1);
  }
  for (const [path, value] of Object.entries(names)) add(path, value, 0);
  return all;
}
