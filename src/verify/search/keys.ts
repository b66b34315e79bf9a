// Writes a state as a key: a list of integers that is equal for two states only if no pure callback could tell them
// apart. So the order of fields, the sign of zero and which parts are the same object all count, unlike in `same`.
import { denseItemsOf, prototypeOf } from "../../support/built-ins.js";
import { isObject } from "../../support/values.js";
import { Inconclusive } from "../model/inconclusive.js";
import type { Budget } from "./budget.js";
import { Ints } from "./packed.js";
import { visiblePartsOf } from "./visible-parts.js";

// An integer whose lowest bit is clear holds a small whole number. Otherwise its lowest three bits are one of these tags.
/** The other bits number an atom: a primitive, or an object that is compared by identity. */
const ATOM = 1;
/** The other bits count the object's parts. Its prototype and those parts follow. */
const OBJECT = 3;
/** The other bits number an object that this key has already. */
const SEEN = 5;
/** The two halves of a double follow. */
const FLOAT = 7;

const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

const MAX_PARTS = 2 ** 24;
const MAX_OPAQUE = 100_000;

const isReference = (value: unknown): value is object => isObject(value) || typeof value === "function";

export class KeyWriter {
  readonly key = new Ints();
  /** Whether the key holds anything that a callback could change in place. */
  hasObjects = false;
  /** How many functions and class instances have been met. They are told apart by identity. */
  opaque = 0;
  private readonly atoms = new Map<unknown, number>([undefined, false, true].map((atom, id) => [atom, id]));
  /** The objects that are compared by identity. */
  private readonly known = new Set<unknown>();
  /** The objects in the current key, numbered in the order in which they were written. */
  private seen = new Map<unknown, number>();

  /** `constants` are the listed inputs. The search passes the same objects each time, so their identity is exact. */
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
      // A whole number of 31 bits, other than -0, fits in one integer.
      if ((value << 1) >> 1 === value && (value !== 0 || 1 / value > 0)) return key.push(value << 1);
      // `NaN` has many bit patterns.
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
      const prototype = prototypeOf(value);
      const items = prototype === Array.prototype ? denseItemsOf(value as unknown[]) : undefined;
      const isKnown = this.known.size > 0 && this.known.has(value);
      const parts = isKnown ? undefined : (items ?? visiblePartsOf(value));
      if (!parts) {
        if (!isKnown && ++this.opaque > MAX_OPAQUE)
          throw new Inconclusive("too many states hold functions or class instances");
        this.known.add(value);
        key.push((this.atom(value) << 3) | ATOM);
        continue;
      }
      if (key.length + parts.length > MAX_PARTS)
        throw new Inconclusive("one state has more than 16 million parts");
      seen.set(value, seen.size);
      key.push((parts.length << 3) | OBJECT);
      // An object among the parts gets only a placeholder here, and is written when its turn comes.
      key.push(items ? -1 : this.atom(prototype));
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
      if (this.atoms.size >= MAX_PARTS - 1)
        throw new Inconclusive("the states hold more than 16 million strings");
      this.atoms.set(value, (id = this.atoms.size));
    }
    return id;
  }
}
