// The objects among an input's values. The same object is given to many ticks, so a callback that changes it in
// place, as `sort` does, would change what is being verified.
import { isObject, type Values } from "../../support/values.js";
import { Inconclusive } from "./inconclusive.js";

export const isPlainRecord = (value: object) => {
  const prototype = Object.getPrototypeOf(value) as object | null;
  // `Object.prototype` of any realm.
  return prototype === null || Object.getPrototypeOf(prototype) === null;
};

function builtInContentsOf(object: object): unknown[] {
  if (object instanceof Map || object instanceof Set) return [...object.entries()].flat();
  if (object instanceof Date) return [object.getTime()];
  if (object instanceof ArrayBuffer) return [...new Uint8Array(object)];
  return object instanceof DataView ? [object.buffer] : [];
}

/** All that an object holds directly. Getters are not called. */
function contentsOf(object: object): unknown[] {
  if (Array.isArray(object)) return Array.from(object);
  const contents = builtInContentsOf(object);
  for (const key of Object.keys(object))
    contents.push(key, Object.getOwnPropertyDescriptor(object, key)!.value);
  return contents;
}

/** Every object that can be reached from a value, the value included. */
export function objectsIn(value: unknown): Set<object> {
  const objects = new Set<object>(isObject(value) ? [value] : []);
  for (const object of objects) for (const part of contentsOf(object)) if (isObject(part)) objects.add(part);
  return objects;
}

function hasContents(object: object, contents: readonly unknown[]): boolean {
  const current = Array.isArray(object) ? object : contentsOf(object);
  if (current.length !== contents.length) return false;
  for (let index = 0; index < contents.length; index++)
    if (!Object.is(current[index], contents[index])) return false;
  return true;
}

/** Remembers each object's contents from the first time that it sees the object. */
export class MutationGuard {
  private readonly originals = new WeakMap<object, readonly unknown[]>();

  /** Returns a function that throws if an object in this record has changed, or `undefined` if it has none. */
  watch(inputs: Values): (() => void) | undefined {
    if (!Object.values(inputs).some(isObject)) return undefined;
    const watched = Object.entries(inputs).flatMap(([name, value]) =>
      [...objectsIn(value)].map((object) => {
        if (!this.originals.has(object)) this.originals.set(object, contentsOf(object));
        return { name, object, contents: this.originals.get(object)! };
      }),
    );
    return () => {
      for (const { name, object, contents } of watched)
        if (!hasContents(object, contents))
          throw new Inconclusive(
            `a callback changed a value of input '${name}' in place: copy it first, as in [...list].sort()`,
            false,
          );
    };
  }
}
