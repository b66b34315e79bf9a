// Tracks the open windows of one temporal operator with a fixed number of state variables.
import type { Span } from "../../logic/window.js";
import { and, anyOf, ite, not, or } from "../smt/boolean.js";
import { add, atMost, below, multiply, ONE, ZERO } from "../smt/numeric.js";
import type { StateVariable, StateVariables } from "../smt/state.js";
import { exactly, FALSE, type Expr, TRUE } from "../smt/term.js";

/** How time passes for windows in seconds. */
export interface WindowClock {
  readonly dt: Expr;
  /** The factor by which a time may miss a deadline and still count as on it. */
  readonly tolerance: Expr;
  readonly seconds: (value: number) => Expr;
}

/** A window that began on this tick or an earlier one, if `isActive`. */
export interface OpenWindow {
  readonly isActive: Expr;
  readonly hasOpened: Expr;
  readonly hasClosed: Expr;
  /** It is measured in ticks, and this is its last. */
  readonly isLastTick: Expr;
}

export interface OpenWindows {
  /** Newest first. The first is the one that begins on this tick. */
  readonly all: readonly OpenWindow[];
  /** Carries the windows for which `kept` is true to the next tick. Gives the condition that they do not fit. */
  keep(kept: readonly Expr[]): Expr;
}

/**
 * Which of several windows have to be kept. An operator that starts only once has no choice. Otherwise the oldest or
 * the newest may imply all the others. Failing that, "union" needs only the ticks that the windows cover together.
 */
export type Policy = "oldest" | "newest" | "union" | "all";

const MAX_TICKS = 256;
const MAX_UNION = 12;

interface Timer {
  readonly isActive: StateVariable;
  readonly age: StateVariable;
}

export class WindowTracker {
  constructor(
    private readonly state: StateVariables,
    private readonly clock: WindowClock,
    private readonly span: Span,
  ) {}

  /** The windows, of which a new one begins if `starts`. It is `undefined` if they need too many variables. */
  track(starts: Expr, policy: Policy): OpenWindows | undefined {
    const { inSeconds, low, high } = this.span;
    const isShort =
      !inSeconds && high <= (policy === "all" ? MAX_TICKS : policy === "union" ? 4 * MAX_UNION : 1);
    if (isShort) return this.flagForEachAge(starts);
    if (policy === "oldest" || policy === "newest") return this.oneTimer(starts, policy);
    if (policy === "all") return undefined;
    const width = high - low + (inSeconds ? 0 : 1);
    const count = 2 * Math.floor(high / width) + 2;
    return count > MAX_UNION && !inSeconds && high <= MAX_TICKS
      ? this.flagForEachAge(starts)
      : this.queueOfTimers(starts, width, Math.min(count, MAX_UNION));
  }

  private windowAt(isActive: Expr, age: Expr): OpenWindow {
    const { inSeconds, low, high } = this.span;
    const { tolerance, seconds } = inSeconds ? this.clock : { tolerance: ONE, seconds: exactly };
    const isBounded = high < Infinity;
    return {
      isActive,
      hasOpened: low === 0 ? TRUE : atMost(seconds(low), multiply(tolerance, age)),
      hasClosed: inSeconds && isBounded ? below(multiply(tolerance, seconds(high)), age) : FALSE,
      isLastTick: !inSeconds && isBounded ? atMost(exactly(high), age) : FALSE,
    };
  }

  private addTimer(): Timer {
    const isActive = this.state.addFlag();
    const age = this.state.add(this.span.inSeconds ? "Real" : "Int", ZERO.value!, isActive.current);
    this.state.facts.push(atMost(ZERO, age.current));
    return { isActive, age };
  }

  private ageNow({ age }: Timer): Expr {
    return add(age.current, this.span.inSeconds ? this.clock.dt : ONE);
  }

  private flagForEachAge(starts: Expr): OpenWindows {
    const flags = Array.from({ length: this.span.high }, () => this.state.addFlag());
    return {
      all: [starts, ...flags.map(({ current }) => current)].map((isActive, age) =>
        this.windowAt(isActive, exactly(age)),
      ),
      keep(kept) {
        flags.forEach((flag, age) => (flag.next = kept[age]!));
        return FALSE;
      },
    };
  }

  private oneTimer(starts: Expr, policy: "oldest" | "newest"): OpenWindows {
    const timer = this.addTimer();
    const age = this.ageNow(timer);
    return {
      all: [this.windowAt(starts, ZERO), this.windowAt(timer.isActive.current, age)],
      keep([fresh, old]) {
        timer.isActive.next = or(fresh!, old!);
        timer.age.next = ite(policy === "oldest" ? old! : and(old!, not(fresh!)), age, ZERO);
        return FALSE;
      },
    };
  }

  /** A window adds nothing if those on both sides of it meet, so a new one may take the place of the newest. */
  private queueOfTimers(starts: Expr, width: number, count: number): OpenWindows {
    const timers = Array.from({ length: count }, () => this.addTimer());
    const ages = [ZERO, ...timers.map((timer) => this.ageNow(timer))];
    const actives = [starts, ...timers.map(({ isActive }) => isActive.current)];
    const { tolerance, seconds } = this.span.inSeconds ? this.clock : { tolerance: ONE, seconds: exactly };
    return {
      all: ages.map((age, index) => this.windowAt(actives[index]!, age)),
      keep(kept) {
        const isCovered = anyOf([
          not(kept[1]!),
          atMost(ages[1]!, ZERO),
          and(kept[2]!, atMost(ages[2]!, multiply(tolerance, seconds(width)))),
        ]);
        const shifts = and(kept[0]!, not(isCovered));
        timers.forEach((timer, index) => {
          const takesNewer = index === 0 ? kept[0]! : shifts;
          timer.isActive.next = ite(takesNewer, kept[index]!, kept[index + 1]!);
          timer.age.next = ite(timer.isActive.next, ite(takesNewer, ages[index]!, ages[index + 1]!), ZERO);
        });
        return and(shifts, kept[count]!);
      },
    };
  }
}

/** The policy for an operator that asks something of every tick in its windows, or for a past operator. */
export const coveringPolicy = ({ low, high }: Span): Policy =>
  high === Infinity ? "oldest" : low === 0 ? "newest" : "union";

/** The policy for an operator that waits for something in each of its windows. */
export const waitingPolicy = ({ low, high }: Span): Policy =>
  high === Infinity ? "newest" : low === 0 ? "oldest" : "all";
