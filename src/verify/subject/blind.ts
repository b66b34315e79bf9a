// A tick that throws has inputs and no outputs. An assumption excuses it only if the inputs are enough to
// break the assumption, so here a predicate that looks at an output has no value.
import type { Marks } from "../../logic/marks.js";
import { asSince, isRecalled, recall } from "../../logic/past.js";
import { type Memory, type Present, type Truth, truthOf } from "../../logic/present.js";
import type { Syntax } from "../../logic/syntax.js";
import type { Instant } from "../../logic/window.js";
import type { Values } from "../../support/values.js";

const negated = (truth: Truth) => (truth === undefined ? truth : !truth);

/** As `Present.sense`, in Kleene's logic. Its memory has the marks that are sure, and then those that may be. */
export function senseBlind(
  present: Present,
  before: Memory,
  inputs: Values,
  now: Instant,
): { truths: Truth[]; memory: Memory } {
  let isPeeking = false;
  const peek = () => (isPeeking = true);
  const tick = new Proxy(inputs, {
    get: (_, name) => (Object.hasOwn(inputs, name) ? inputs[name as string] : void peek()),
    has: (_, name) => Object.hasOwn(inputs, name) || peek(),
    ownKeys: () => (peek(), Reflect.ownKeys(inputs)),
  });
  const recalled = new Map<Syntax, Truth>();

  function some(truths: readonly Truth[]): Truth {
    return truths.includes(true) || (truths.includes(undefined) ? undefined : false);
  }

  function read(f: Syntax): Truth {
    if (f.test) {
      isPeeking = false;
      try {
        const truth = truthOf(f.test(tick));
        return isPeeking ? undefined : truth;
      } catch {
        // It needed an output, or a guard before it that had no value.
        return undefined;
      }
    }
    if (recalled.has(f)) return recalled.get(f);
    const parts = f.operands.map(read);
    if (f.operator === "not") return negated(parts[0]);
    if (f.operator === "and") return negated(some(parts.map(negated)));
    return some(f.operator === "implies" ? [negated(parts[0]), parts[1]] : parts);
  }

  const [sure, possible] = [[] as Marks[], [] as Marks[]];
  present.pasts.forEach(({ source, span }, index) => {
    const { hold, goal, dual } = asSince(source);
    const [holds, hits] = [hold ? read(hold) : true, dual ? negated(read(goal)) : read(goal)];
    const least = recall(span, before[index]!, holds ?? false, hits ?? false, now);
    const most = recall(span, before.at(index - present.pasts.length)!, holds ?? true, hits ?? true, now);
    const truth = isRecalled(span, least, now);
    recalled.set(source, truth === isRecalled(span, most, now) ? truth !== dual : undefined);
    sure.push(least);
    possible.push(most);
  });
  return { truths: present.facts.map(read), memory: [...sure, ...possible] };
}
