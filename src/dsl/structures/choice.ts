import type { Guard, Lacking, Postponed, Undecided } from "../../typelevel/guards.js";
import type { AnyTerm, ArgumentOf, ReadsOf, ResultOf, Surely, WritesOf } from "../../typelevel/terms.js";
import { describe, expected, isObject, requireName, TickError } from "../errors.js";
import { uneven } from "../faults.js";
import type { Codec } from "../codec.js";
import { chain, glueNode, type Instance, nestNode, type Node, type Structure } from "../node.js";
import { nodeOf, type Term, termOf } from "../term.js";
import { asPair } from "../wiring.js";

/** The names and syntax of the terms in a record. */
export function alternatives(where: string, terms: unknown): [string[], Node[]] {
  if (!isObject(terms) || Object.keys(terms).length === 0)
    expected(where, "a record of one or more terms", terms);
  const labels = Object.keys(terms);
  for (const label of labels) requireName(where, label);
  return [labels, labels.map((label) => nodeOf(`${where}, for '${label}',`, terms[label]))];
}

export const listed = (labels: Iterable<string>) => [...labels].map((label) => `'${label}'`).join(", ");

function choice(name: string, labels: readonly string[]): Structure<readonly Instance[]> {
  const indexes = new Map<unknown, number>(labels.map((label, index) => [label, index]));
  return {
    name,
    labels,
    review: (ref, users) =>
      labels.filter((_, index) => !users[index]).map((label) => uneven(ref.kind, ref.name, label)),
    initial: labels.map(() => undefined),
    step(x, instances, children, shared) {
      const [label, value] = asPair(x);
      const index = indexes.get(label);
      if (index === undefined)
        throw new TickError(
          "invalid-value",
          `choose() has no branch ${describe(label)}: it has ${listed(labels)}`,
        );
      const [result, instance] = children[index]!(value, instances[index], shared);
      const next = instances.slice();
      next[index] = instance;
      return [result, next];
    },
    codec: (children): Codec<readonly Instance[]> => ({
      save: (instances) =>
        Object.fromEntries(labels.map((label, index) => [label, children[index]!.save(instances[index])])),
      load(saved, misfit) {
        if (!isObject(saved)) return misfit(`it has ${describe(saved)} for the branches`);
        const unknown = Object.keys(saved).filter((label) => !indexes.has(label));
        if (unknown.length > 0) misfit(`it has the branch ${listed(unknown)}, which the program lacks`);
        return labels.map((label, index) =>
          Object.hasOwn(saved, label)
            ? children[index]!.load(saved[label], misfit)
            : misfit(`it lacks the branch '${label}'`),
        );
      },
    }),
  };
}

type Names<Branches> = keyof Branches & string;

type Evenness<Branches extends Record<keyof Branches, AnyTerm>> = {
  [Name in Names<Branches>]:
    | Lacking<"input", ReadsOf<Branches[keyof Branches]>, Surely<Branches[Name], "~reads">, Name>
    | Lacking<"output", WritesOf<Branches[keyof Branches]>, Surely<Branches[Name], "~writes">, Name>;
}[Names<Branches>];

/**
 * Takes `[name, value]`, and runs the branch of that name on the value. The others are frozen, and see
 * no time. All branches must use the same inputs and outputs.
 * @example choose({ manual: identity<number>(), auto: pid({ kp: 2 }) })
 */
export function choose<
  Branches extends Record<keyof Branches, AnyTerm>,
  Late extends Undecided = Evenness<Branches>,
>(
  branches: Guard<Branches, Evenness<Branches>>,
): Term<
  { [Name in Names<Branches>]: readonly [Name, ArgumentOf<Branches[Name]>] }[Names<Branches>],
  ResultOf<Branches[keyof Branches]>,
  ReadsOf<Branches[keyof Branches]> | Postponed<Late>,
  WritesOf<Branches[keyof Branches]>
> {
  const [labels, nodes] = alternatives("choose()", branches);
  return termOf(nestNode(choice("choose", labels), nodes));
}

type Balance<
  Reads extends string,
  Writes extends string,
  ElseReads extends string,
  ElseWrites extends string,
> =
  | Lacking<"input", ElseReads, Reads, "true">
  | Lacking<"output", ElseWrites, Writes, "true">
  | Lacking<"input", Reads, ElseReads, "false">
  | Lacking<"output", Writes, ElseWrites, "false">;

const labelOf = (condition: unknown) => (condition ? "true" : "false");

/** Takes `[value, condition]`, and runs one of two terms on the value, as `choose` does. */
export function ifElse<
  A,
  B,
  C,
  Reads extends string,
  Writes extends string,
  ElseReads extends string,
  ElseWrites extends string,
  Late extends Undecided = Balance<Reads, Writes, ElseReads, ElseWrites>,
>(
  whenTrue: Term<A, B, Reads, Writes>,
  whenFalse: Guard<Term<A, C, ElseReads, ElseWrites>, Balance<Reads, Writes, ElseReads, ElseWrites>>,
): Term<
  readonly [A, boolean],
  B | C,
  Reads | NoInfer<ElseReads> | Postponed<Late>,
  Writes | NoInfer<ElseWrites>
> {
  const label = glueNode(({ call, pair, split }, x) => {
    const [value, condition] = split(x);
    return pair(call(labelOf, condition), value);
  });
  const nodes = [whenTrue, whenFalse].map((term) => nodeOf("ifElse()", term));
  return termOf(chain([label, nestNode(choice("ifElse", ["true", "false"]), nodes)]));
}

const resetting: Structure<Instance> = {
  name: "reset",
  labels: ["reset"],
  review: () => [],
  initial: undefined,
  step(x, instance, children, shared) {
    const [value, restart] = asPair(x);
    return children[0]!(value, restart ? undefined : instance, shared);
  },
  codec: ([child]) => child!,
};

/** Takes `[value, restart]`. When `restart` is true, the term starts afresh on that tick. Internals keep their values. */
export function reset<A, B, Reads extends string, Writes extends string>(
  term: Term<A, B, Reads, Writes>,
): Term<readonly [A, boolean], B, Reads, Writes> {
  return termOf(nestNode(resetting, [nodeOf("reset()", term)]));
}
