// Writes values as lists of integers that are equal only if no pure callback could tell the values apart. So
// the order of keys, the sign of zero and which parts are one object all count, unlike in `same`.
import { MolholesError } from "../../support/errors.js";
import { isObject } from "../../support/values.js";
import { type Budget, Stop } from "./budget.js";
import { Ints } from "./packed.js";

// A word with its lowest bit clear is a small integer. Otherwise its lowest three bits say what it is.
const ATOM = 1;
const OBJECT = 3;
const SEEN = 5;
const FLOAT = 7;

const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

const MAX_PARTS = 2 ** 24;
const MAX_OPAQUE = 100_000;

const ERRORS = [
  Error,
  EvalError,
  RangeError,
  ReferenceError,
  SyntaxError,
  TypeError,
  URIError,
  AggregateError,
];
const TypedArray: unknown = Object.getPrototypeOf(Uint8Array);
const hosts = globalThis as { URL?: unknown; URLSearchParams?: unknown; Buffer?: unknown };

const isReference = (value: unknown): value is object => isObject(value) || typeof value === "function";

function propertiesOf(value: object, keys = Reflect.ownKeys(value)): unknown[] {
  const parts: unknown[] = [];
  const hasHidden = keys.length !== Object.keys(value).length;
  for (const key of keys) {
    parts.push(key, (value as Record<PropertyKey, unknown>)[key]);
    if (hasHidden) parts.push(Object.prototype.propertyIsEnumerable.call(value, key));
  }
  parts.push(hasHidden);
  return parts;
}

/** Whether it has no holes, and nothing but its items. */
function isDense(array: readonly unknown[]): boolean {
  if (Object.values(array).length !== array.length || Object.getOwnPropertySymbols(array).length > 0)
    return false;
  for (let index = 0; index < array.length; index++)
    if (array[index] === undefined && !(index in array)) return false;
  return true;
}

/** All that there is to see in an object, or `undefined` if it may hide something. */
function partsOf(value: object, prototype: unknown): readonly unknown[] | undefined {
  if (prototype === Object.prototype || prototype === null) return propertiesOf(value);
  const maker = (prototype as object).constructor;
  if (maker?.prototype !== prototype) return undefined;
  const withProperties = (...inner: unknown[]) => [...inner, propertiesOf(value)];
  if (maker === Array) return propertiesOf(value);
  if (maker === Map) return withProperties([...(value as Map<unknown, unknown>)].flat());
  if (maker === Set) return withProperties([...(value as Set<unknown>)]);
  if (maker === Date) return withProperties((value as Date).getTime());
  if (maker === RegExp || maker === hosts.URL || maker === hosts.URLSearchParams)
    return withProperties((value as RegExp).toString());
  if (maker === ArrayBuffer) return withProperties([...new Uint8Array(value as ArrayBuffer)]);
  const pastItems = () =>
    propertiesOf(value, Reflect.ownKeys(value).slice((value as Partial<Uint8Array>).length ?? 0));
  // A Buffer is a slice of a pool, the rest of which belongs to others.
  if (maker === hosts.Buffer) return [...(value as Uint8Array), pastItems()];
  if (maker === DataView || Object.getPrototypeOf(maker) === TypedArray) {
    const { buffer, byteOffset, byteLength } = value as ArrayBufferView;
    return [buffer, byteOffset, byteLength, pastItems()];
  }
  if (value instanceof MolholesError || ERRORS.some((error) => error === maker))
    return propertiesOf(
      value,
      Reflect.ownKeys(value).filter((key) => key !== "stack"),
    );
  return undefined;
}

export class KeyWriter {
  readonly key = new Ints();
  /** Whether the key holds anything that a callback could change in place. */
  hasObjects = false;
  /** How many functions and class instances have been met. They are told apart by identity. */
  opaque = 0;
  private readonly atoms = new Map<unknown, number>([undefined, false, true].map((atom, id) => [atom, id]));
  /** The objects that are atoms. */
  private readonly known = new Set<unknown>();
  /** The objects of this key, in order. */
  private seen = new Map<unknown, number>();

  /** The objects among `constants` are told apart by identity, which is exact. */
  constructor(
    private readonly budget: Budget,
    constants: readonly unknown[],
  ) {
    for (const constant of constants) if (isReference(constant)) this.known.add(constant);
  }

  clear(): void {
    this.key.length = 0;
    if (this.hasObjects) this.seen = new Map();
    this.hasObjects = false;
  }

  write(value: unknown): void {
    const { key } = this;
    if (typeof value === "number") {
      if ((value << 1) >> 1 === value && (value !== 0 || 1 / value > 0)) return key.push(value << 1);
      float[0] = value === value ? value : NaN;
      key.push(FLOAT);
      key.push(halves[0]!);
      key.push(halves[1]!);
    } else if (typeof value === "boolean") key.push(((value ? 2 : 1) << 3) | ATOM);
    else if (value === undefined) key.push(ATOM);
    else if (isReference(value)) this.writeObject(value);
    else key.push((this.atom(value) << 3) | ATOM);
  }

  private writeObject(root: object): void {
    const { key, seen } = this;
    this.hasObjects = true;
    const pending = [root];
    for (const value of pending) {
      const earlier = seen.get(value);
      if (earlier !== undefined) {
        key.push((earlier << 3) | SEEN);
        continue;
      }
      const prototype: unknown = Object.getPrototypeOf(value);
      const isList = prototype === Array.prototype && isDense(value as unknown[]);
      const isKnown = this.known.size > 0 && this.known.has(value);
      const parts = isKnown ? undefined : isList ? (value as unknown[]) : partsOf(value, prototype);
      if (!parts) {
        if (!isKnown && ++this.opaque > MAX_OPAQUE)
          throw new Stop("too many states hold functions or class instances");
        this.known.add(value);
        key.push((this.atom(value) << 3) | ATOM);
        continue;
      }
      if (key.length + parts.length > MAX_PARTS) throw new Stop("one state has more than 16 million parts");
      seen.set(value, seen.size);
      key.push((parts.length << 3) | OBJECT);
      // The class is an atom. An object inside is written later, and here only its place.
      key.push(isList ? -1 : this.atom(prototype));
      for (let index = 0; index < parts.length; index++) {
        const part = parts[index];
        if (isReference(part)) {
          key.push(OBJECT);
          pending.push(part);
        } else this.write(part);
      }
    }
  }

  private atom(value: unknown): number {
    let id = this.atoms.get(value);
    if (id === undefined) {
      const length =
        typeof value === "string" ? value.length : typeof value === "bigint" ? value.toString(16).length : 0;
      this.budget.spend(100 + 2 * length);
      if (this.atoms.size >= MAX_PARTS - 1) throw new Stop("the states hold more than 16 million strings");
      this.atoms.set(value, (id = this.atoms.size));
    }
    return id;
  }
}
