// A trace as a table of text.
import { isObject } from "../../support/values.js";
import { columnsFor, fitsCell, type TableColumn } from "./columns.js";
import { formatValue } from "./format.js";

/** A longer trace shows only the ticks within `CONTEXT` of its ends and of the ticks that have notes. */
const MAX_ROWS = 40;
const CONTEXT = 4;

export interface TableOptions {
  /** The number of the first tick. */
  readonly from?: number;
  readonly loop?: number | undefined;
  readonly setAt?: number | undefined;
  /** A note for the last tick. */
  readonly last?: string | undefined;
  /** The source of the rule's predicates, which tells which parts of a long value matter. */
  readonly ruleText?: string;
}

function loopBracket(tick: number, end: number, loop: number | undefined): string {
  if (loop === undefined || tick < loop) return "";
  if (loop === end) return "↻";
  if (tick === loop) return "┌";
  return tick === end ? "└" : "│";
}

function noteFor(tick: number, end: number, { loop, setAt, last }: TableOptions): string {
  const notes = [
    tick === loop && "the loop starts",
    tick === setAt && (tick < end || !last) && "sets the obligation",
    tick === end && (loop === undefined ? last : `back to tick ${loop}`),
  ].filter(Boolean);
  return notes.length > 0 ? `← ${notes.join("; ")}` : "";
}

/** The lines of the table, after a blank one. Values of the last tick that fit no cell follow it in full. */
export function tableOf(ticks: readonly unknown[], options: TableOptions): string[] {
  if (ticks.length === 0) return [];
  const { from = 0, loop, setAt, ruleText = "" } = options;
  const end = from + ticks.length - 1;
  const isShown = (tick: number) =>
    ticks.length <= MAX_ROWS ||
    [from, end, loop, setAt].some((noted) => noted !== undefined && Math.abs(tick - noted) <= CONTEXT);
  const numbers = ticks.map((_, index) => from + index).filter(isShown);
  const records = numbers
    .map((tick) => ticks[tick - from])
    .map((value) => (isObject(value) ? value : { value }));
  const names = [...new Set(records.flatMap((record) => Object.keys(record)))];

  const columns: TableColumn[] = [
    { heading: "", cells: numbers.map((tick) => loopBracket(tick, end, loop)) },
    { heading: "tick", cells: numbers.map(String) },
    ...names.flatMap((name) =>
      columnsFor(
        name,
        records.map((record) => record[name]),
        ruleText,
      ),
    ),
    { heading: "", cells: numbers.map((tick) => noteFor(tick, end, options)) },
  ];
  const widths = columns.map(({ heading, cells }) =>
    Math.max(heading.length, ...cells.map(({ length }) => length)),
  );
  const line = (cells: readonly string[]) =>
    cells
      .map((cell, column) => cell.padEnd(widths[column]!))
      .join("  ")
      .trimEnd();
  const rows = numbers.flatMap((tick, row) => {
    const text = line(columns.map(({ cells }) => cells[row]!));
    return row > 0 && numbers[row - 1]! < tick - 1 ? [line(["", "…"]), text] : [text];
  });
  const inFull = Object.entries(records.at(-1)!)
    .filter(([, value]) => !fitsCell(value))
    .map(([name, value]) => `On tick ${end}, ${name} is ${formatValue(value)}`);
  return [
    "",
    line(columns.map(({ heading }) => heading)),
    ...rows,
    ...(inFull.length > 0 ? ["", ...inFull] : []),
  ];
}
