// A tick that throws has inputs and no outputs. An assumption rules such a tick out only if its inputs are
// enough to make the assumption false. So here a predicate that reads an output has the third truth value,
// unknown.
import type { InstantQueue } from "./instant-queue.js";
import { asSince, sinceHolds, advanceSince } from "./past.js";
import { type PastState, type Atoms, type Truth, truthOf } from "./atoms.js";
import type { Syntax } from "./syntax.js";
import type { Instant } from "./window.js";
import type { Values } from "../support/values.js";

const negated = (truth: Truth) => (truth === undefined ? truth : !truth);

/**
 * `Atoms.evaluate` in Kleene's three-valued logic. The state that it returns has two entries for each past
 * operator: first all the certain witnesses, and then all the possible ones.
 */
export function evaluateOnInputs(
  atoms: Atoms,
  before: PastState,
  inputs: Values,
  now: Instant,
): { truths: Truth[]; past: PastState } {
  let readsOutput = false;
  const noteOutputRead = () => (readsOutput = true);
  const tick = new Proxy(inputs, {
    get: (_, name) => (Object.hasOwn(inputs, name) ? inputs[name as string] : void noteOutputRead()),
    has: (_, name) => Object.hasOwn(inputs, name) || noteOutputRead(),
    ownKeys: () => (noteOutputRead(), Reflect.ownKeys(inputs)),
  });
  const pastTruths = new Map<Syntax, Truth>();

  function some(truths: readonly Truth[]): Truth {
    return truths.includes(true) || (truths.includes(undefined) ? undefined : false);
  }

  function read(f: Syntax): Truth {
    if (f.operator === "inside") return undefined;
    if (f.predicate) {
      readsOutput = false;
      try {
        const truth = truthOf(f.predicate(tick));
        return readsOutput ? undefined : truth;
      } catch {
        // It needed an output, or was guarded by a predicate that did.
        return undefined;
      }
    }
    if (pastTruths.has(f)) return pastTruths.get(f);
    const parts = f.operands.map(read);
    if (f.operator === "not") return negated(parts[0]);
    if (f.operator === "and") return negated(some(parts.map(negated)));
    return some(f.operator === "implies" ? [negated(parts[0]), parts[1]] : parts);
  }

  const [sure, possible] = [[] as InstantQueue[], [] as InstantQueue[]];
  atoms.pastOperators.forEach(({ source, span }, index) => {
    const { hold, goal, dual } = asSince(source);
    const [holds, hits] = [hold ? read(hold) : true, dual ? negated(read(goal)) : read(goal)];
    const least = advanceSince(span, before[index]!, holds ?? false, hits ?? false, now);
    const most = advanceSince(
      span,
      before.at(index - atoms.pastOperators.length)!,
      holds ?? true,
      hits ?? true,
      now,
    );
    const truth = sinceHolds(span, least, now);
    pastTruths.set(source, truth === sinceHolds(span, most, now) ? truth !== dual : undefined);
    sure.push(least);
    possible.push(most);
  });
  return { truths: atoms.formulas.map(read), past: [...sure, ...possible] };
}
