// Checks of the numbers and options that signals and hosts are built with.
import { expected, isObject } from "./errors.js";

const ranges = {
  "a number": (n: number) => !Number.isNaN(n),
  "a finite number": Number.isFinite,
  "a number, 0 or more": (n: number) => n >= 0,
  "a finite number of seconds, 0 or more": (n: number) => n >= 0 && n < Infinity,
  "a finite number of seconds, above 0": (n: number) => n > 0 && n < Infinity,
  "a whole number, 0 or more": (n: number) => Number.isSafeInteger(n) && n >= 0,
  "a whole number, 1 or more": (n: number) => Number.isSafeInteger(n) && n >= 1,
};

export function requireNumber(where: string, value: unknown, range: keyof typeof ranges): void {
  if (typeof value !== "number" || !ranges[range](value)) expected(where, range, value);
}

export const requireSeconds = (where: string, value: unknown) =>
  requireNumber(where, value, "a finite number of seconds, 0 or more");

/** A misspelt option would otherwise fall back to its default without a word. */
export function requireOptions(where: string, options: unknown, known: readonly string[]): void {
  if (!isObject(options)) expected(where, "a record of options", options);
  for (const key of Object.keys(options))
    if (!known.includes(key)) expected(where, `the options ${known.join(", ")}`, key);
}
