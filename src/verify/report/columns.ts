// The columns of a trace table. A value that is too long for a cell is split into the parts that matter.
import { aroundDifference, formatValue, leavesOf } from "./format.js";

const MAX_CELL = 32;

/** The most columns that one long value adds, for parts that the rule names and again for parts that change. */
const MAX_PARTS = 4;

export interface TableColumn {
  readonly heading: string;
  readonly cells: readonly string[];
}

/** An event that is absent stays blank. */
const textOf = (value: unknown) => (value === undefined ? "" : formatValue(value, MAX_CELL + 1));

export const fitsCell = (value: unknown) => textOf(value).length <= MAX_CELL;

const wordsIn = (text: string): string[] => text.match(/[\p{ID_Continue}$]+/gu) ?? [];

/** The columns for one field, given its value on each row and the source text of the rule's predicates. */
export function columnsFor(name: string, values: readonly unknown[], ruleText: string): TableColumn[] {
  if (values.every(fitsCell)) return [{ heading: name, cells: values.map(textOf) }];

  const rows = values.map((value) => (value === undefined ? undefined : leavesOf(value)));
  const present = rows.filter((row) => row !== undefined);
  const paths = [...new Set(present.flatMap((row) => [...row.keys()]))];
  const ruleWords = new Set(wordsIn(ruleText));
  const namedWords = (path: string) => wordsIn(path).filter((word) => ruleWords.has(word)).length;
  const changesAt = (path: string) =>
    present.reduce(
      (last, row, index) => (index > 0 && row.get(path) !== present[index - 1]!.get(path) ? index : last),
      0,
    );
  const best = (score: (path: string) => number, candidates: readonly string[]) =>
    candidates
      .map((path) => ({ path, points: score(path) }))
      .filter(({ points }) => points > 0)
      .sort((a, b) => b.points - a.points)
      .slice(0, MAX_PARTS)
      .map(({ path }) => path);

  const named = paths.filter((path) => ruleWords.has(wordsIn(path).at(-1) ?? ""));
  const chosen = new Set([...best(namedWords, named), ...best(changesAt, paths)]);
  if (chosen.size === 0) return [{ heading: name, cells: aroundDifference(values.map(textOf), MAX_CELL) }];
  return [...chosen].map((path) => ({
    heading: name + path,
    cells: aroundDifference(
      rows.map((row) => row?.get(path) ?? ""),
      MAX_CELL,
    ),
  }));
}
