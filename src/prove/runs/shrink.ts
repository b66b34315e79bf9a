// Makes a run that fails shorter, and its numbers rounder.
import {
  choicesIn,
  clampToRange,
  type InputChoice,
  isInRange,
  isRange,
  type Picks,
  plainestPick,
} from "../inputs/value-set.js";
import type { FailingRun, Runner } from "./runner.js";

/** The ticks that shrinking may run. */
const EFFORT = 100_000;

const LONG_STEP = 1e8;

/** In a longer run, a value is replaced on all the ticks that have it, and not tick by tick. */
const MAX_TICK_BY_TICK = 40;

/** Simpler values than `pick`, simplest first. */
function simplerThan(choice: InputChoice, pick: number | string): (number | string)[] {
  const plainest = plainestPick(choice);
  if (!isRange(choice) || typeof pick !== "number") return pick === plainest ? [] : [plainest];
  const magnitude = Math.floor(Math.log10(Math.abs(pick) || 1));
  const roundings = [0, 1, 2, 3, 5, 8].flatMap((digits) => {
    const unit = 10 ** (magnitude - digits);
    return [Math.round, Math.floor, Math.ceil].map((round) =>
      Number((round(pick / unit) * unit).toPrecision(digits + 2)),
    );
  });
  const cost = (value: number) =>
    value === plainest && !Object.is(value, -0)
      ? 0
      : String(Math.abs(value)).replace(/0+$/, "").length + String(value).length / 100;
  const simple = [plainest as number, 1, -1, Math.round(pick), 0.5, choice.min, choice.max, ...roundings];
  return [...new Set(simple.map((value) => value + 0))]
    .filter((value) => isInRange(choice, value) && cost(value) < cost(pick))
    .sort((a, b) => cost(a) - cost(b));
}

export function shrink(
  runner: Runner,
  failing: FailingRun,
  isAcceptable: (run: FailingRun) => boolean,
): FailingRun {
  const limit = runner.tickCount + EFFORT;
  let best = failing;
  const steps = runner.inputs.flatMap(({ ref, values }) =>
    ref.kind === "clock" ? choicesIn(values).filter(isRange) : [],
  );
  const attempt = (picks: readonly Picks[]) => {
    const run = runner.tickCount < limit ? runner.failureIn(picks) : undefined;
    if (!run || run.records.length > best.records.length || !isAcceptable(run)) return false;
    best = run;
    return true;
  };

  function dropTicks(): void {
    const smallest = best.picks.length > 10 * MAX_TICK_BY_TICK ? best.picks.length / 32 : 1;
    for (let size = best.picks.length >> 1; size >= smallest; size >>= 1)
      for (let start = 0; start < best.picks.length;)
        if (!attempt([...best.picks.slice(0, start), ...best.picks.slice(start + size)])) start += size;
  }

  function simplify(
    choice: InputChoice,
    pick: number | string,
    isChosen: (tick: Picks, index: number) => boolean,
  ): void {
    const replaced = new Map<Picks, Picks>();
    const withValue = (value: number | string) => {
      replaced.clear();
      return best.picks.map((tick, index) => {
        if (!isChosen(tick, index)) return tick;
        if (!replaced.has(tick)) replaced.set(tick, new Map(tick).set(choice, value));
        return replaced.get(tick)!;
      });
    };
    simplerThan(choice, pick).some((value) => attempt(withValue(value)));
  }

  attempt(runner.withoutIdleTicks(best.picks));
  // A few long steps may do the work of many short ones.
  for (const step of steps) {
    const before = best;
    attempt(best.picks.map((tick) => new Map(tick).set(step, clampToRange(step, LONG_STEP))));
    if (best.picks.length === before.picks.length) best = before;
  }
  dropTicks();
  for (let index = 0; index < best.picks.length && runner.tickCount < limit; index++) {
    const isLong = best.picks.length > MAX_TICK_BY_TICK;
    for (const [choice, pick] of best.picks[index]!) {
      if (isLong && index > 0 && best.picks[index - 1]?.get(choice) === pick) continue;
      simplify(choice, pick, (tick, at) => (isLong ? tick.get(choice) === pick : at === index));
    }
  }
  dropTicks();
  return best;
}
