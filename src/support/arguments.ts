// Checks of the arguments that users pass.
import { Branded } from "./brand.js";
import { UsageError } from "./errors.js";
import { describe, isObject } from "./values.js";

/** Naming `Sentence` makes the compiler compare the text with the type-level wording. */
export function throwUsageError<Sentence extends string>(message: Sentence): never {
  throw new UsageError("invalid-argument", message);
}

/** Refuses an argument of the function `where`. */
export function throwInvalidArgument(where: string, wanted: string, got: unknown): never {
  const maker = isObject(got) && "~molholes" in got ? got["~molholes"] : Branded;
  const what =
    maker === Branded
      ? describe(got)
      : "one from another copy of molholes: install only one (see npm ls molholes)";
  return throwUsageError(`${where} expects ${wanted}, but got ${what}`);
}

export function requireFunction(where: string, value: unknown): void {
  if (typeof value !== "function") throwInvalidArgument(where, "a function", value);
}

/** Names become keys of records, where `__proto__` would set the prototype instead. */
export function requireName(where: string, name: unknown): void {
  if (typeof name !== "string") throwInvalidArgument(where, "a name", name);
  if (name === "__proto__")
    throw new UsageError("invalid-name", `${where} cannot use the name '__proto__': choose another`);
}

export function requireIterable(where: string, value: unknown): void {
  if (typeof (value as Partial<Iterable<unknown>> | undefined)?.[Symbol.iterator] !== "function")
    throwInvalidArgument(where, "an iterable of inputs", value);
}

const ranges = {
  "a number": (n: number) => !Number.isNaN(n),
  // Reading `Number.isFinite` here would keep the whole table in bundles that do not use it.
  "a finite number": (n: number) => Number.isFinite(n),
  "a number, 0 or more": (n: number) => n >= 0,
  "a finite number of seconds, 0 or more": (n: number) => n >= 0 && n < Infinity,
  "a finite number of seconds, above 0": (n: number) => n > 0 && n < Infinity,
  "a whole number, 0 or more": (n: number) => Number.isSafeInteger(n) && n >= 0,
  "a whole number, 1 or more": (n: number) => Number.isSafeInteger(n) && n >= 1,
};

export function requireNumber(where: string, value: unknown, range: keyof typeof ranges): void {
  if (typeof value !== "number" || !ranges[range](value)) throwInvalidArgument(where, range, value);
}

export const requireSeconds = (where: string, value: unknown) =>
  requireNumber(where, value, "a finite number of seconds, 0 or more");

declare const console: { warn(message: string): void };

/**
 * Plain JavaScript drops extra arguments without an error, so that `.pipe(a, b)` would lose `b`.
 * What `map` and `reduce` pass after the item is let through, since `terms.reduce(comp)` is right.
 */
export function refuseExtraArguments(where: string, given: ArrayLike<unknown>, limit: number): void {
  if (given.length <= limit) return;
  const args = Array.from(given);
  const [list, index, item] = [...args].reverse();
  if (args.slice(limit).every((extra) => extra === undefined)) return;
  if (typeof index === "number" && isObject(list) && index in list && Object.is(list[index], item)) return;
  const message = `${where} takes at most ${limit} argument${limit === 1 ? "" : "s"}, but got ${args.length}`;
  // `Array.from(items, f)` passes an index and no list, which cannot be told from a mistake.
  if (args.length === 2 && Number.isInteger(list)) console.warn(message);
  else throwUsageError(message);
}
