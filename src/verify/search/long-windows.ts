// Makes long windows cheap. To refute `always(implies(p, always(q, window)))`, the Büchi automaton guesses which
// of the overlapping windows fails, so each state of the program is paired with every age that a window can have.
// But if any window fails, a certain one of them does. Guarding the window so that only this one starts gives an
// equivalent rule, in which the age follows from the run.
import { Syntax } from "../../logic/syntax.js";
import { ONE_TICK_AWAY, type Span, UNBOUNDED } from "../../logic/window.js";
import { UsageError } from "../../support/errors.js";

const not = (f: Syntax) => new Syntax("not", [f]);
const and = (...all: Syntax[]) => new Syntax("and", all);
const next = (f: Syntax) => new Syntax("next", [f], { span: ONE_TICK_AWAY });
const previously = (f: Syntax) => new Syntax("previously", [f], { span: ONE_TICK_AWAY });

/** A future operator whose window is bounded, and whose operands are atoms. */
interface BoundedWindow {
  /** Whether `goal` must be true throughout the window, rather than at some point in it. */
  readonly lasts: boolean;
  readonly goal: Syntax;
  readonly span: Span;
  /** Whether it is inside a `next`. */
  readonly isDelayed: boolean;
}

function asWindow(f: Syntax): BoundedWindow | undefined {
  const { operator, operands, span } = f;
  const inner = ["rule", "next", "not"].includes(operator) ? asWindow(operands[0]!) : undefined;
  if (operator === "rule") return inner;
  if (operator === "next") return inner && !inner.isDelayed ? { ...inner, isDelayed: true } : undefined;
  if (operator === "not")
    return inner && operands[0]!.operator === "eventually"
      ? { ...inner, lasts: true, goal: not(inner.goal) }
      : undefined;
  if (!f.hasFuture || span.high === Infinity || operands.some(({ hasFuture }) => hasFuture)) return undefined;
  return { lasts: operator === "always", goal: operands.at(-1)!, span, isDelayed: false };
}

/** The condition under which a window that `trigger` starts needs to be checked. */
function guardFor({ lasts, goal, span, isDelayed }: BoundedWindow, trigger: Syntax): Syntax {
  const starts = isDelayed ? previously(trigger) : trigger;
  if (lasts) {
    // If `goal` turns false within any window, it does so within the last one that has opened by then.
    const beforeOpening = { span: { ...span, low: 0, high: span.low } };
    const failsSoon = span.low > 0 ? new Syntax("eventually", [not(goal)], beforeOpening) : not(goal);
    const isLatest = new Syntax("or", [not(goal), next(new Syntax("until", [not(starts), failsSoon]))]);
    return isDelayed ? next(isLatest) : isLatest;
  }
  // While `goal` stays false, the window that started first runs out first.
  const isWaiting = new Syntax("since", [not(goal), and(starts, not(goal))]);
  return not(isDelayed ? isWaiting : previously(isWaiting));
}

/** Rebuilds a claim with a guard on each window that `isChosen`, among those that an outermost `always` starts. */
function guardWindows(claim: Syntax, isChosen: (window: BoundedWindow) => boolean): Syntax {
  const rebuilt = (f: Syntax, operands: readonly Syntax[]) =>
    new Syntax(f.operator, operands, { span: f.span, ...(f.name !== undefined && { name: f.name }) });

  /** `f` is required on each tick on which all `conditions` are true. */
  function onEachTick(f: Syntax, conditions: readonly Syntax[]): Syntax {
    const { operator, operands } = f;
    const window = asWindow(f);
    if (window)
      return isChosen(window) ? new Syntax("implies", [guardFor(window, and(...conditions)), f]) : f;
    if (!f.hasFuture) return f;
    if (operator === "rule" || operator === "and")
      return rebuilt(
        f,
        operands.map((part) => onEachTick(part, conditions)),
      );
    const atoms = operands.filter(({ hasFuture }) => !hasFuture);
    const isImplication = operator === "implies" && !operands[0]!.hasFuture;
    if (!isImplication && !(operator === "or" && atoms.length === operands.length - 1)) return f;
    const inner = [...conditions, ...(isImplication ? atoms : atoms.map(not))];
    return rebuilt(
      f,
      operands.map((part) => onEachTick(part, inner)),
    );
  }

  function atTop(f: Syntax): Syntax {
    if (f.operator === "rule" || f.operator === "and")
      return rebuilt(
        f,
        f.operands.map((part) => (part.hasFuture ? atTop(part) : part)),
      );
    return f.operator === "always" && f.span === UNBOUNDED ? rebuilt(f, [onEachTick(f.operands[0]!, [])]) : f;
  }

  return claim.hasFuture ? atTop(claim) : claim;
}

/** A window of no more ticks than this is not worth a guard. */
const SHORT = 4;

/** An equivalent claim that takes fewer states to search. `dt` is the shortest step that takes any time. */
export function withLongWindowsGuarded(claim: Syntax, dt: number): Syntax {
  const ticksIn = ({ inSeconds }: Span, bound: number) => (inSeconds ? bound / dt : bound);

  /** `deadlines` is how many windows wait for a goal. The guard of each such window can double the states. */
  function gains({ lasts, span }: BoundedWindow, deadlines: number): boolean {
    const [low, high] = [ticksIn(span, span.low), ticksIn(span, span.high)];
    // The guard of a window that opens late has to count the ticks until then.
    if (lasts) return high > Math.max(SHORT, low ** 2);
    return span.low === 0 && high > Math.max(SHORT, 2 ** deadlines);
  }

  try {
    let deadlines = 0;
    guardWindows(claim, (window) => {
      if (!window.lasts && gains(window, 0)) deadlines++;
      return false;
    });
    return guardWindows(claim, (window) => gains(window, deadlines));
  } catch (error) {
    // The guards took the formula past its limit of size or depth.
    if (error instanceof UsageError) return claim;
    throw error;
  }
}
