// The methods of arrays, written in the JavaScript that the interpreter reads. It interprets these in place of
// the native ones, with the array as the first argument. They treat holes as the native ones do.
type ItemCallback = (...args: unknown[]) => unknown;
type List = unknown[];

/** A position that may count from the end, as `slice` takes it. */
function positionIn(length: number, given: unknown, fallback: number): number {
  const whole = given === undefined ? fallback : Math.trunc(Number(given)) || 0;
  return whole < 0 ? Math.max(0, length + whole) : Math.min(whole, length);
}

function requireCallback(f: unknown): void {
  if (typeof f !== "function") throw new TypeError();
}

function forEach(list: List, f: ItemCallback, receiver?: unknown): void {
  requireCallback(f);
  for (let index = 0, { length } = list; index < length; index++)
    if (index in list) f.call(receiver, list[index], index, list);
}

function map(list: List, f: ItemCallback, receiver?: unknown): List {
  requireCallback(f);
  const result: List = [];
  result.length = list.length;
  forEach(list, (item, index) => (result[index as number] = f.call(receiver, item, index, list)));
  return result;
}

function filter(list: List, f: ItemCallback, receiver?: unknown): List {
  requireCallback(f);
  const result: List = [];
  forEach(list, (item, index) => f.call(receiver, item, index, list) && push(result, item));
  return result;
}

function some(list: List, f: ItemCallback, receiver?: unknown): boolean {
  requireCallback(f);
  for (let index = 0, { length } = list; index < length; index++)
    if (index in list && f.call(receiver, list[index], index, list)) return true;
  return false;
}

function every(list: List, f: ItemCallback, receiver?: unknown): boolean {
  requireCallback(f);
  return !some(list, (item, index) => !f.call(receiver, item, index, list));
}

/** The index and the item that `f` first accepts, from either end. */
function search(list: List, f: ItemCallback, receiver: unknown, isBackwards: boolean): [number, unknown] {
  requireCallback(f);
  for (let count = 0, { length } = list; count < length; count++) {
    const index = isBackwards ? length - 1 - count : count;
    const item = list[index];
    if (f.call(receiver, item, index, list)) return [index, item];
  }
  return [-1, undefined];
}

function fold(list: List, f: ItemCallback, initial: List, isBackwards: boolean): unknown {
  requireCallback(f);
  let [hasResult, result] = [initial.length > 0, initial[0]];
  for (let count = 0, { length } = list; count < length; count++) {
    const index = isBackwards ? length - 1 - count : count;
    if (!(index in list)) continue;
    result = hasResult ? f(result, list[index], index, list) : list[index];
    hasResult = true;
  }
  if (!hasResult) throw new TypeError();
  return result;
}

function indexOf(list: List, wanted: unknown, from?: unknown): number {
  const start = positionIn(list.length, from, 0);
  return search(
    list,
    (item, index) => (index as number) >= start && (index as number) in list && item === wanted,
    undefined,
    false,
  )[0];
}

function includes(list: List, wanted: unknown, from?: unknown): boolean {
  const start = positionIn(list.length, from, 0);
  const matches: ItemCallback = (item, index) =>
    (index as number) >= start && (item === wanted || (Number.isNaN(item) && Number.isNaN(wanted)));
  return search(list, matches, undefined, false)[0] >= 0;
}

/** Copies part of `source`, holes included, to the end of `target`. */
function extend(target: List, source: List, start: number, end: number): List {
  for (let index = 0; index < source.length; index++) {
    if (index < start || index >= end) continue;
    if (index in source) target[target.length] = source[index];
    else target.length++;
  }
  return target;
}

function slice(list: List, start?: unknown, end?: unknown): List {
  const { length } = list;
  return extend([], list, positionIn(length, start, 0), positionIn(length, end, length));
}

function concat(list: List, ...others: List): List {
  const result = slice(list);
  for (const other of others)
    if (Array.isArray(other)) extend(result, (other as List).slice(), 0, Infinity);
    else push(result, other);
  return result;
}

function push(list: List, ...items: List): number {
  for (const item of items) list[list.length] = item;
  return list.length;
}

function splice(list: List, ...args: List): List {
  const { length } = list;
  const start = positionIn(length, args[0], 0);
  const count = args.length === 1 ? length : Math.max(0, Math.trunc(Number(args[1])) || 0);
  const old = slice(list);
  list.length = start;
  extend(extend(list, args, 2, Infinity), old, start + count, Infinity);
  return extend([], old, start, start + count);
}

function reverse(list: List): List {
  const old = slice(list);
  list.length = 0;
  list.length = old.length;
  forEach(old, (item, index) => (list[old.length - 1 - (index as number)] = item));
  return list;
}

function fill(list: List, value: unknown, start?: unknown, end?: unknown): List {
  const { length } = list;
  const [from, to] = [positionIn(length, start, 0), positionIn(length, end, length)];
  for (let index = 0; index < length; index++) if (index >= from && index < to) list[index] = value;
  return list;
}

function at(list: List, position: unknown): unknown {
  const index = Math.trunc(Number(position)) || 0;
  return list[index < 0 ? list.length + index : index];
}

function join(list: List, separator: unknown = ","): string {
  let text = "";
  for (let index = 0; index < list.length; index++)
    text += (index > 0 ? String(separator) : "") + String((list[index] as string | undefined) ?? "");
  return text;
}

function flatMap(list: List, f: ItemCallback, receiver?: unknown): List {
  requireCallback(f);
  const result: List = [];
  forEach(list, (item, index) => {
    const part = f.call(receiver, item, index, list);
    if (Array.isArray(part)) forEach(part, (each) => push(result, each));
    else push(result, part);
  });
  return result;
}

function flat(list: List, depth: unknown = 1): List {
  const result: List = [];
  forEach(list, (item) => {
    if (Array.isArray(item) && Number(depth) >= 1) extend(result, flat(item, Number(depth) - 1), 0, Infinity);
    else push(result, item);
  });
  return result;
}

function lastIndexOf(list: List, wanted: unknown, ...from: List): number {
  const whole = from.length > 0 ? Math.trunc(Number(from[0])) || 0 : Infinity;
  const last = whole < 0 ? list.length + whole : whole;
  const matches: ItemCallback = (item, index) =>
    (index as number) <= last && (index as number) in list && item === wanted;
  return search(list, matches, undefined, true)[0];
}

function withItem(list: List, position: unknown, item: unknown): List {
  const whole = Math.trunc(Number(position)) || 0;
  const place = whole < 0 ? list.length + whole : whole;
  if (place < 0 || place >= list.length) throw new RangeError();
  return map([...list], (old, index) => (index === place ? item : old));
}

/** Stands for a step that the interpreter cannot take. */
export function cannotSort(): void {}

/**
 * An insertion sort. Every stable sort gives the same result if `compare` is a consistent order, but otherwise the result
 * depends on the engine. So the order of every pair is checked afterwards.
 */
function sort(list: List, compare?: (a: unknown, b: unknown) => number): List {
  if (compare === undefined || includes(list, undefined)) cannotSort();
  requireCallback(compare);
  const [items, origins] = [[...list], map(list, (_, index) => index) as number[]];
  const swap = (each: List, at: number) => ([each[at - 1], each[at]] = [each[at], each[at - 1]]);
  for (let end = 1; end < items.length; end++)
    for (let at = end; at > 0; at--)
      if (compare!(items[at - 1], items[at]) > 0) [items, origins].forEach((each) => swap(each, at));
  for (let second = 1; second < items.length; second++)
    for (let first = 0; first < second; first++) {
      const [forwards, backwards] = [
        compare!(items[first], items[second]),
        compare!(items[second], items[first]),
      ];
      const isTie = forwards === 0 && backwards === 0 && origins[first]! < origins[second]!;
      if (!isTie && !(forwards < 0 && backwards > 0)) cannotSort();
    }
  forEach(items, (item, index) => (list[index as number] = item));
  return list;
}

/** `Array.from`, for an array or a record with a `length`. */
export function arrayFrom(source: List, f?: ItemCallback, receiver?: unknown): List {
  if (f !== undefined) requireCallback(f);
  const result: List = [];
  const add = (item: unknown) => push(result, f ? f.call(receiver, item, result.length) : item);
  if (Array.isArray(source) || typeof source !== "object" || Symbol.iterator in source)
    for (const item of source) add(item);
  else
    for (let index = 0, length = Math.trunc((source as List).length); index < length; index++)
      add(source[index]);
  return result;
}

export const ARRAY_METHODS = {
  at,
  concat,
  every,
  fill,
  filter,
  flat,
  flatMap,
  forEach,
  includes,
  indexOf,
  join,
  lastIndexOf,
  map,
  push,
  reverse,
  slice,
  some,
  sort,
  splice,
  with: withItem,
  find: (list: List, f: ItemCallback, receiver?: unknown) => search(list, f, receiver, false)[1],
  findIndex: (list: List, f: ItemCallback, receiver?: unknown) => search(list, f, receiver, false)[0],
  findLast: (list: List, f: ItemCallback, receiver?: unknown) => search(list, f, receiver, true)[1],
  findLastIndex: (list: List, f: ItemCallback, receiver?: unknown) => search(list, f, receiver, true)[0],
  reduce: (list: List, f: ItemCallback, ...initial: List) => fold(list, f, initial, false),
  reduceRight: (list: List, f: ItemCallback, ...initial: List) => fold(list, f, initial, true),
  pop: (list: List) => splice(list, -1, 1)[0],
  shift: (list: List) => splice(list, 0, 1)[0],
  unshift: (list: List, ...items: List) => (splice(list, 0, 0, ...items), list.length),
  toSorted: (list: List, compare?: (a: unknown, b: unknown) => number) => sort([...list], compare),
  toSpliced(list: List, ...args: List) {
    const copy = [...list];
    splice(copy, ...args);
    return copy;
  },
  toReversed: (list: List) => reverse([...list]),
};
