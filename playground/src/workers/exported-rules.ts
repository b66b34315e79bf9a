// How code exports rules. Each exported formula is one. The exports `inputs`, `driver`, `assume` and
// `maxStates` are the options of `verify`, for all of them.
import { always, type Rule, type VerifyOptions } from "molholes/logic";
import type { Values } from "./evaluate.js";

/** The library's own limit is for a process with a gigabyte to spare. */
const MAX_STATES = 1_000_000;

const Formula = always(() => true).constructor;

/** A rule that has a name gives it, in quotes, as its text. */
function titleOf(formula: Rule<Values>): string | undefined {
  const text = formula.toString();
  return text.startsWith('"') ? text.replaceAll(/^"|"$/g, "").replaceAll(/\\(["\\])/g, "$1") : undefined;
}

export function optionsIn({ inputs, driver, assume, maxStates = MAX_STATES }: Values) {
  if (inputs === undefined)
    throw new Error(
      "a rule needs the values that each input can take: export const inputs = { name: [1, 2] }",
    );
  return { inputs, driver, assume, maxStates } as VerifyOptions<Values, Values>;
}

export function rulesIn(exports: Values) {
  const { assume, ...rest } = exports;
  const isFormula = (value: unknown): value is Rule<Values> => value instanceof Formula;
  return {
    list: Object.entries(rest).flatMap(([name, value]) =>
      isFormula(value) ? [{ name, title: titleOf(value) ?? name }] : [],
    ),
    assumption: assume === undefined ? undefined : (isFormula(assume) && titleOf(assume)) || "assume",
  };
}
