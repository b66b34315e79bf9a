import { throwInvalidArgument, throwUsageError } from "./arguments.js";
import { isObject } from "./values.js";

/** Equal but for case and one slip. Another first letter makes another word: `batch` is not `watch`. */
function isNear(typed: string, name: string): boolean {
  let [a, b] = [typed.toLowerCase(), name.toLowerCase()];
  if (a[0] !== b[0] && a.length === b.length && a[0] !== b[1]) return false;
  while (a && a[0] === b[0]) [a, b] = [a.slice(1), b.slice(1)];
  while (a && a.at(-1) === b.at(-1)) [a, b] = [a.slice(0, -1), b.slice(0, -1)];
  return (a.length < 2 && b.length < 2) || (b.length === 2 && a === b[1]! + b[0]!);
}

/** For functions that ignore extra keys. A misspelt option would fall back to its default without a word. */
export function refuseNearMisses(where: string, options: unknown, known: readonly string[]): void {
  if (!isObject(options)) throwInvalidArgument(where, "a record of options", options);
  for (const key of Object.keys(options)) {
    const meant = !known.includes(key) && known.find((name) => isNear(key, name));
    if (meant) throwUsageError(`${where} has no option '${key}': write '${meant}'`);
  }
}

/** A misspelt option would otherwise fall back to its default without a word. */
export function requireOptions(where: string, options: unknown, known: readonly string[]): void {
  if (!isObject(options)) throwInvalidArgument(where, "a record of options", options);
  for (const key of Object.keys(options))
    if (!known.includes(key)) throwInvalidArgument(where, `the options ${known.join(", ")}`, key);
}
