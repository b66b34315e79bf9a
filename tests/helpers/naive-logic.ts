// The definitions of the operators, with no optimisation. Truth is 0, 1/2 or 1, so "and" is min and "or" is max.
import { isWindow } from "./formulas.js";

const UNKNOWN = 0.5;

/**
 * Gives the value of a formula at a tick. `beyond` is what a tick past the end counts for as a witness. With
 * `loop`, there is no end.
 */
function evaluator(ticks, beyond, loop) {
  const lap = ticks.length - loop;
  const at = (i) => ticks[i < ticks.length ? i : loop + ((i - loop) % lap)];
  const times = [0];
  const timeOf = (i) => {
    while (times.length <= i) times.push(times.at(-1) + Math.round(10 * at(times.length).dt));
    return times[i];
  };
  const known = new Map();

  function search(hold, goal, window = { ticks: Infinity }, i, direction) {
    const bounds = window.ticks ?? window.seconds;
    const scale = "ticks" in window ? 1 : 10;
    const [low, high] = (Array.isArray(bounds) ? bounds : [0, bounds]).map((end) => Math.round(end * scale));
    let [found, held] = [0, 1];
    // Far enough for every window to open, and for the past operators to fall into step with the loop.
    const horizon = Math.max(i, ticks.length + 12 * lap) + (low + 2) * lap;
    for (let j = i; j >= 0 && held > 0 && found < 1 && !(j > horizon); j += direction) {
      if ("ticks" in window && Math.abs(j - i) > high) break;
      if (loop === undefined && j >= ticks.length) return Math.max(found, Math.min(held, beyond));
      const distance = Math.abs("ticks" in window ? j - i : timeOf(j) - timeOf(i));
      if (distance > high) break;
      if (distance >= low) found = Math.max(found, Math.min(held, goal(j)));
      held = Math.min(held, hold(j));
    }
    return found;
  }

  function compute([operator, ...rest], i) {
    const window = rest.find(isWindow);
    const parts = rest.filter((part) => !isWindow(part)).map((part) => (j) => value(part, j));
    const [f, g] = parts;
    const [yes, notF] = [() => 1, (j) => 1 - f(j)];
    return {
      not: () => notF(i),
      and: () => Math.min(1, ...parts.map((part) => part(i))),
      or: () => Math.max(0, ...parts.map((part) => part(i))),
      implies: () => Math.max(notF(i), g(i)),
      next: () => (loop === undefined && i + 1 === ticks.length ? beyond : f(i + 1)),
      previously: () => (i === 0 ? 0 : f(i - 1)),
      eventually: () => search(yes, f, window, i, 1),
      always: () => 1 - search(yes, notF, window, i, 1),
      until: () => search(f, g, window, i, 1),
      once: () => search(yes, f, window, i, -1),
      historically: () => 1 - search(yes, notF, window, i, -1),
      since: () => search(f, g, window, i, -1),
    }[operator]();
  }

  function value(f, i) {
    if (typeof f === "string") return Number(Boolean(at(i)[f]));
    if (!known.has(f)) known.set(f, []);
    return (known.get(f)[i] ??= compute(f, i));
  }

  return value;
}

/** The first tick that makes the formula false at `start`, or -1. */
export const failsAt = (f, ticks, start = 0) =>
  ticks.findIndex((_, end) => end >= start && evaluator(ticks.slice(0, end + 1), UNKNOWN)(f, start) === 0);

export function naiveCheck(f, ticks) {
  const tick = failsAt(f, ticks);
  if (tick >= 0) return { verdict: "fails", tick };
  return { verdict: evaluator(ticks, 0)(f, 0) === 1 ? "holds" : "pending" };
}

export function naiveMonitor(f, ticks) {
  const window = f[2]?.ticks ?? f[2]?.seconds ?? Infinity;
  const isStanding = f[0] === "always" && window === Infinity;
  const failures = isStanding ? ticks.map((_, start) => failsAt(f[1], ticks, start)) : [failsAt(f, ticks)];
  return ticks.map((_, tick) => !failures.includes(tick));
}

export const holdsForEver = (f, ticks, loop) => evaluator(ticks, UNKNOWN, loop)(f, 0) === 1;
