import { refuseExtraArguments } from "../support/arguments.js";
import type { Balance, Guard, Lacking, Postponed, Undecided } from "../typelevel/guards.js";
import type { ArgumentError, NotATermVerdict } from "../typelevel/argument-errors.js";
import type { AnyTerm, ArgumentOf, ReadsOf, ResultOf, UsedByAll, WritesOf } from "../typelevel/terms.js";
import { TickError } from "../support/errors.js";
import { describe, isObject } from "../support/values.js";
import { chain, glueNode } from "../dsl/node.js";
import type { Instance, Structure } from "../dsl/structure.js";
import { nodeOf, type Term, termOf } from "../dsl/term.js";
import type { Timings } from "../dsl/timing.js";
import { asPair } from "../dsl/wiring.js";
import { nest } from "../runtime/nest.js";
import {
  childrenOf,
  dueOf,
  reviewEvenUse,
  indexesOf,
  type ArrayState,
  quotedList,
  unstarted,
} from "./children.js";
import { printChoice, printReset } from "./printers.js";

/** Compiled code has a number here, where the plain state has nothing. */
const NO_BRANCH = -1;

/** Its state is an instance for each branch, and then the index of the branch that ran last, if any has run. */
function choice(name: string, labels: readonly string[]): Structure<ArrayState> {
  const indexes = indexesOf(labels);
  function throwNoBranch(label: unknown): never {
    throw new TickError(
      "invalid-value",
      `choose() has no branch ${describe(label)}: it has ${quotedList(labels)}`,
    );
  }
  function due(state: ArrayState, children: readonly Timings[]): number {
    const last = state[labels.length] as number | undefined;
    return last === undefined ? Infinity : dueOf(children[last], state[last]);
  }
  return {
    name,
    labels,
    review: reviewEvenUse(labels),
    initial: unstarted(labels),
    step(x, state, children, shared, dt) {
      const [label, value] = asPair(x);
      const index = indexes.get(label) ?? throwNoBranch(label);
      const [result, instance] = children[index]!(value, state[index] as Instance, shared, dt);
      const next = state.slice();
      next[index] = instance;
      next[labels.length] = index;
      return [result, next];
    },
    print: (printer) => printChoice(printer, labels, throwNoBranch),
    arrayForm: {
      to: (state) => [state[labels.length] ?? NO_BRANCH, ...state.slice(0, labels.length)],
      from: ([last, ...instances]) => (last === NO_BRANCH ? instances : [...instances, last]),
    },
    // Snapshots store which branch ran last only while it has a deadline.
    dueNeedsCallbacks: true,
    due,
    canonicalise: (state, children) =>
      state.map((value, at) =>
        value && children[at] ? children[at].canonicalise(value as unknown[]) : value,
      ),
    codec: (children, timings) => ({
      save(state) {
        // Loaded state must know its next deadline before it has ticked, or `durable` would not wake it.
        const waiting = due(state, timings) < Infinity ? state[labels.length] : undefined;
        const saveBranch = (index: number) => {
          const saved = children[index]!.save(state[index] as Instance);
          return index === waiting ? { ...(saved as object), waiting: true } : saved;
        };
        return Object.fromEntries(labels.map((label, index) => [label, saveBranch(index)]));
      },
      load(saved, throwMismatch) {
        if (!isObject(saved)) return throwMismatch(`it has ${describe(saved)} for the branches`);
        const unknown = Object.keys(saved).filter((label) => !indexes.has(label));
        if (unknown.length > 0)
          throwMismatch(`it has the branch ${quotedList(unknown)}, which the program lacks`);
        const instances = labels.map((label, index) =>
          Object.hasOwn(saved, label)
            ? children[index]!.load(saved[label], throwMismatch)
            : throwMismatch(`it lacks the branch '${label}'`),
        );
        const waiting = labels.findIndex((label) => isObject(saved[label]) && saved[label].waiting === true);
        return waiting < 0 ? instances : [...instances, waiting];
      },
    }),
  };
}

type BranchNames<Branches> = keyof Branches & string;

type Evenness<Branches extends Record<keyof Branches, AnyTerm>> = {
  [Name in BranchNames<Branches>]:
    | Lacking<"input", ReadsOf<Branches[keyof Branches]>, UsedByAll<Branches[Name], "~reads">, Name>
    | Lacking<"output", WritesOf<Branches[keyof Branches]>, UsedByAll<Branches[Name], "~writes">, Name>;
}[BranchNames<Branches>];

/**
 * Takes `[name, value]`, and runs the branch of that name on the value. The others are frozen, and see
 * no time. All branches must use the same inputs and outputs.
 * @example choose({ manual: identity<number>(), auto: pid({ kp: 2 }) })
 */
export function choose<
  Branches extends Record<keyof Branches, AnyTerm>,
  Deferred extends Undecided = Evenness<Branches>,
  Given = never,
>(
  branches:
    | Guard<
        Branches,
        [NotATermVerdict<Given[keyof Given]>] extends [never]
          ? Evenness<Branches>
          : NotATermVerdict<Given[keyof Given]>
      >
    | ([Given] extends [never] ? Given : never),
): Term<
  { [Name in BranchNames<Branches>]: readonly [Name, ArgumentOf<Branches[Name]>] }[BranchNames<Branches>],
  ResultOf<Branches[keyof Branches]>,
  ReadsOf<Branches[keyof Branches]> | Postponed<Deferred>,
  WritesOf<Branches[keyof Branches]>
> {
  refuseExtraArguments("choose()", arguments, 1);
  const [labels, nodes] = childrenOf("choose()", branches);
  return termOf(nest(choice("choose", labels), nodes));
}

const labelOf = (condition: unknown) => (condition ? "true" : "false");

/** Takes `[value, condition]`, and runs one of two terms on the value, as `choose` does. */
export function ifElse<
  A,
  B,
  C,
  Reads extends string = never,
  Writes extends string = never,
  ElseReads extends string = never,
  ElseWrites extends string = never,
  Deferred extends Undecided = Balance<Reads, Writes, ElseReads, ElseWrites, "true", "false">,
  Given = never,
  GivenRight = never,
>(
  whenTrue: Term<A, B, Reads, Writes> | ArgumentError<Given, NoInfer<A>>,
  whenFalse:
    | Guard<Term<A, C, ElseReads, ElseWrites>, Balance<Reads, Writes, ElseReads, ElseWrites, "true", "false">>
    | ArgumentError<GivenRight, NoInfer<A>>,
): Term<
  readonly [A, boolean],
  B | C,
  Reads | NoInfer<ElseReads> | Postponed<Deferred>,
  Writes | NoInfer<ElseWrites>
> {
  refuseExtraArguments("ifElse()", arguments, 2);
  const label = glueNode(({ call, pair, split }, x) => {
    const [value, condition] = split(x);
    return pair(call(labelOf, condition), value);
  });
  const nodes = [whenTrue, whenFalse].map((term) => nodeOf("ifElse()", term));
  return termOf(chain([label, nest(choice("ifElse", ["true", "false"]), nodes)]));
}

const resetting: Structure<Instance> = {
  name: "reset",
  labels: ["reset"],
  review: () => [],
  initial: undefined,
  step(x, instance, children, shared, dt) {
    const [value, restart] = asPair(x);
    return children[0]!(value, restart ? undefined : instance, shared, dt);
  },
  print: printReset,
  arrayForm: { to: (instance) => [instance], from: ([instance]) => instance as Instance },
  due: (instance, [child]) => dueOf(child, instance),
  canonicalise: (instance, [child]) => instance && child!.canonicalise(instance),
  codec: ([child]) => child!,
};

/** Takes `[value, restart]`. When `restart` is true, the term starts afresh on that tick. Internals keep their values. */
export function reset<A, B, Reads extends string = never, Writes extends string = never, Given = never>(
  term: Term<A, B, Reads, Writes> | ArgumentError<Given, NoInfer<A>>,
): Term<readonly [A, boolean], B, Reads, Writes> {
  refuseExtraArguments("reset()", arguments, 1);
  return termOf(nest(resetting, [nodeOf("reset()", term)]));
}
