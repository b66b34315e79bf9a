// A callback that is given only the names that it uses costs the same in a `proc` of any width.

const ARROW = /^(?:\(\s*(\{[\w\s,:{}[\]]*)\)|\(?(\w*)\)?)\s*=>([^]*)/;

/**
 * The names that a callback takes from its record, if its text proves that it can reach no others: it is
 * an arrow function that destructures the record, or that mentions it only as `e.name`.
 */
export function namesUsedBy(f: unknown, bound: ReadonlyMap<string, unknown>): string[] | undefined {
  const [, pattern, record, body] = ARROW.exec(Function.prototype.toString.call(f)) ?? [];
  // A computed key could be any name.
  if (pattern)
    return /]\s*:/.test(pattern)
      ? undefined
      : [...new Set(pattern.split(/\W+/))].filter((name) => bound.has(name));
  if (!body || /eval|\\u/.test(body)) return undefined;
  // A call such as `e.f()` would pass the record as `this`.
  const uses = record ? body.split(RegExp(`\\b${record}\\b`)).slice(1) : [];
  const names = uses.map((after) => /^\.(\w+)(?![\w$\x80-\uffff]|\s*(\?\.)?[(`])/.exec(after)?.[1]);
  return names.every((name) => bound.has(name!)) ? [...new Set(names as string[])] : undefined;
}
