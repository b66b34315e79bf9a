import type { Guard, RepeatVerdict } from "../typelevel/guards.js";
import type { ArgumentError } from "../typelevel/argument-errors.js";
import { refuseExtraArguments } from "../support/arguments.js";
import { throwInvalidValue } from "../support/errors.js";
import { describe } from "../support/values.js";
import { repeated } from "../dsl/faults.js";
import type { Instance, Structure } from "../dsl/structure.js";
import { nodeOf, type Term, termOf } from "../dsl/term.js";
import { nest } from "../runtime/nest.js";

/** Objects cannot be keys: a restored snapshot has copies of them, which would no longer find their instances. */
export const isKey = (key: unknown) => typeof key === "string" || typeof key === "number";

const keyedStructure: Structure<ReadonlyMap<unknown, Instance>> = {
  name: "keyed",
  labels: ["each"],
  review: (ref) => [repeated(ref.kind, ref.name, "keyed")],
  initial: /* @__PURE__ */ new Map(),
  step(x, instances, children, shared, dt) {
    if (!(x instanceof Map)) throwInvalidValue("keyed()", "a Map", x);
    const [results, next] = [new Map<unknown, unknown>(), new Map<unknown, Instance>()];
    for (const [key, value] of x) {
      if (!isKey(key)) throwInvalidValue("keyed()", "strings or numbers as keys", key);
      const [result, instance] = children[0]!(value, instances.get(key), shared, dt, key);
      results.set(key, result);
      next.set(key, instance);
    }
    return [results, next];
  },
  due: (instances, [child]) =>
    [...instances.values()].reduce((soonest, instance) => Math.min(soonest, child!.due(instance!)), Infinity),
  canonicalise: (instances, [child]) =>
    new Map([...instances].map(([key, instance]) => [key, child!.canonicalise(instance!)])),
  codec: ([child]) => ({
    save: (instances) => [...instances].map(([key, instance]) => [key, child!.save(instance)]),
    load: (saved, throwMismatch) =>
      Array.isArray(saved) && saved.every((entry) => Array.isArray(entry) && isKey(entry[0]))
        ? new Map(
            (saved as [unknown, unknown][]).map(([key, instance]) => [
              key,
              child!.load(instance, throwMismatch),
            ]),
          )
        : throwMismatch(`it has ${describe(saved)} for a list of [key, state]`),
  }),
};

/**
 * Runs one instance of a term for each key of a `Map`, in the map's order. A new key starts an instance,
 * and removing the key frees it. The term uses no inputs or outputs.
 * @example proc<Map<string, number>>().from("arg").pipe(keyed(integral())).as("positions");
 */
export function keyed<
  A,
  B,
  Reads extends string = never,
  Writes extends string = never,
  Key extends string | number = string,
  Given = never,
>(
  term:
    | Guard<Term<A, B, Reads, Writes>, RepeatVerdict<Reads, Writes, "keyed">>
    | ArgumentError<Given, NoInfer<A>>,
): Term<ReadonlyMap<Key, A>, Map<Key, B>> {
  refuseExtraArguments("keyed()", arguments, 1);
  return termOf(nest(keyedStructure, [nodeOf("keyed()", term)]));
}
