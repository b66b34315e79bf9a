// Every record of inputs that a search tries on each state.
import { throwUsageError } from "../../support/arguments.js";
import type { Values } from "../../support/values.js";
import { UNTIL_DEADLINE } from "../model/driver.js";
import { Inconclusive } from "../model/inconclusive.js";
import type { ValueSet } from "../model/inputs.js";
import type { Problem } from "../model/problem.js";
import { formatSet } from "../report/coverage.js";

const MAX_CHOICES = 2 ** 17;

/** One record of inputs. */
export interface Choice {
  readonly inputs: Values;
  /** The step that the record asks for, and its index in `Choices.steps`. A driver may shorten it. */
  readonly dt: number;
  readonly stepIndex: number;
  /** The index of the choice with the same plain inputs and no event, or -1 if some event is never absent. */
  readonly quiet: number;
}

export interface Choices {
  /** Those that take earlier values come first, and so turn up in counterexamples. */
  readonly all: readonly Choice[];
  /** The values of the clock, or just 0. */
  readonly steps: readonly number[];
  /** The values of each input. */
  readonly lists: Readonly<Record<string, readonly unknown[]>>;
}

const product = (counts: readonly number[]) => counts.reduce((a, b) => a * b, 1);

function sizeOf(where: string, values: ValueSet): number {
  const sizes = (parts: readonly ValueSet[]) => parts.map((part) => sizeOf(where, part));
  if (values.kind === "constant") return 1;
  if (values.kind === "union") return sizes(values.members).reduce((a, b) => a + b, 0);
  if (values.kind === "array") return product(sizes(values.items));
  if (values.kind === "record") return product(sizes(values.fields.map(([, field]) => field)));
  if (values.kind === "integer" && values.max - values.min < Infinity) return values.max - values.min + 1;
  return throwUsageError(
    `${where} cannot try every value of ${formatSet(values)}: list some values, use integer(min, max), or use prove() from molholes/prove`,
  );
}

/** Every way to take one item from each list. The last list varies fastest. */
const tuples = <Item>(lists: readonly (readonly Item[])[]) =>
  lists.reduce<Item[][]>((heads, list) => heads.flatMap((head) => list.map((item) => [...head, item])), [[]]);

function enumerate(values: ValueSet): unknown[] {
  switch (values.kind) {
    case "constant":
      return [values.value];
    case "union":
      return values.members.flatMap(enumerate);
    case "array":
      return tuples(values.items.map(enumerate));
    case "record":
      return tuples(
        values.fields.map(([name, field]) => enumerate(field).map((value) => [name, value] as const)),
      ).map((entries) => Object.fromEntries(entries));
    default:
      return Array.from({ length: values.max - values.min + 1 }, (_, index) => values.min + index);
  }
}

/** With `sleeps`, the clock has one more value, which takes it straight to the next deadline. */
export function choicesOf({ where, inputs }: Problem, sleeps: boolean): Choices {
  const sizes = inputs.map(({ ref, values }) => sizeOf(`${where}, for input '${ref.name}',`, values));
  if (product(sizes) > MAX_CHOICES)
    throw new Inconclusive("the inputs have more than 131,072 combinations: list fewer values", false);

  const refs = inputs.map(({ ref }) => ref);
  const lists = inputs.map(({ values }) => enumerate(values));
  const clock = refs.findIndex(({ kind }) => kind === "clock");
  if (sleeps) lists[clock]?.push(UNTIL_DEADLINE);
  const steps = (lists[clock] ?? [0]) as number[];

  const absent = lists.map((list, at) => (refs[at]!.optional ? list.indexOf(undefined) : undefined));
  const quietIndex = (indexes: readonly number[]) =>
    indexes.reduce(
      (sum, index, at) => sum * lists[at]!.length + (at === clock ? 0 : (absent[at] ?? index)),
      0,
    );
  const all = tuples(lists.map((list) => [...list.keys()])).map((indexes) => {
    const stepIndex = indexes[clock] ?? 0;
    return {
      inputs: Object.fromEntries(indexes.map((index, at) => [refs[at]!.name, lists[at]![index]])),
      dt: steps[stepIndex]!,
      stepIndex,
      quiet: absent.includes(-1) ? -1 : quietIndex(indexes),
    };
  });
  return { all, steps, lists: Object.fromEntries(refs.map(({ name }, at) => [name, lists[at]!])) };
}
