// Ticks as a table of text, for reports.
import { describe, isObject } from "../../support/values.js";

const MAX_ROWS = 40;
const MAX_CELL = 32;

/** A value in brief. Events that are absent stay initialPast. */
export function brief(value: unknown, depth = 0): string {
  if (value === undefined && depth === 0) return "";
  if (typeof value === "number") return Object.is(value, -0) ? "-0" : String(value);
  if (!isObject(value)) return describe(value);
  if (value instanceof Error || value instanceof Date) return String(value);
  if (depth > 2) return "…";
  const isList = Array.isArray(value) || value instanceof Map || value instanceof Set;
  const parts = isList
    ? [...(value as Iterable<unknown>)].slice(0, MAX_CELL).map((item) => brief(item, depth + 1))
    : Object.entries(value)
        .slice(0, MAX_CELL)
        .map(([key, item]) => `${key}: ${brief(item, depth + 1)}`);
  return isList ? `[${parts.join(", ")}]` : `{ ${parts.join(", ")} }`;
}

function cellOf(value: unknown): string {
  const text = brief(value);
  return text.length > MAX_CELL ? `${text.slice(0, MAX_CELL - 1)}…` : text;
}

export interface Marked {
  /** The number of the first of the ticks. */
  readonly from?: number;
  readonly loop?: number | undefined;
  readonly setAt?: number | undefined;
  /** A note for the last tick. */
  readonly last?: string | undefined;
}

/** A long run shows its ends, and the ticks around those that are marked. */
export function tableOf(ticks: readonly unknown[], { from = 0, loop, setAt, last }: Marked): string[] {
  if (ticks.length === 0) return [];
  const end = from + ticks.length - 1;
  const isNear = (tick: number) =>
    [from, end, loop, setAt].some((mark) => mark !== undefined && Math.abs(tick - mark) < 5);
  const shown = ticks.flatMap((values, index) =>
    ticks.length <= MAX_ROWS || isNear(from + index)
      ? [{ tick: from + index, values: isObject(values) ? values : { value: values } }]
      : [],
  );
  const names = [...new Set(shown.flatMap(({ values }) => Object.keys(values)))];
  const rows = shown.flatMap(({ tick, values }, index) => {
    const notes = [
      tick === loop && "the loop starts",
      tick === setAt && (tick < end || !last) && "sets the obligation",
      tick === end && (loop === undefined ? last : `back to tick ${loop}`),
    ].filter(Boolean);
    const bar =
      loop === undefined || tick < loop
        ? ""
        : loop === end
          ? "↻"
          : tick === loop
            ? "┌"
            : tick === end
              ? "└"
              : "│";
    const row = [
      bar,
      String(tick),
      ...names.map((name) => cellOf(values[name])),
      notes.length > 0 ? `← ${notes.join("; ")}` : "",
    ];
    return index > 0 && shown[index - 1]!.tick < tick - 1 ? [["", "…"], row] : [row];
  });
  const all = [["", "tick", ...names], ...rows];
  const widths = all[0]!.map((_, column) => Math.max(...all.map((row) => row[column]?.length ?? 0)));
  return [
    "",
    ...all.map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join("  ")
        .trimEnd(),
    ),
  ];
}
