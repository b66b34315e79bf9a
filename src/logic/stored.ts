// A monitor's state as plain data: for snapshots, and for the verifier.
import type { Codec, ThrowMismatch } from "../dsl/codec.js";
import { describe, isObject } from "../support/values.js";
import { listOf, queueOf } from "./instant-queue.js";
import { groupOf, obligationOf, type Residual } from "./progression.js";
import { type Syntax, unnamed } from "./syntax.js";
import type { MonitorState, TraceMonitor } from "./trace-monitor.js";
import { UNBOUNDED, type Instant, ORIGIN, rebased } from "./window.js";

/** The operators and windows of a formula, as text. A stored state fits only a formula with the same outline. */
function outlineOf(formula: Syntax): string {
  const { operator, operands, span } = unnamed(formula);
  if (operator === "predicate") return "p";
  const window = span === UNBOUNDED ? "" : `[${span.low},${span.high}${span.inSeconds ? "s" : ""}]`;
  return `${operator}${window}(${operands.map(outlineOf).join()})`;
}

const saveInstant = ({ tick, time, error }: Instant) => [tick, time, error];

const saveResidual = (residual: Residual): unknown =>
  residual.kind === "obligation"
    ? [residual.until, saveInstant(residual.at)]
    : [residual.kind, residual.parts.map(saveResidual)];

function load(
  { formula, atoms, untils }: TraceMonitor,
  saved: unknown,
  throwMismatch: ThrowMismatch,
): MonitorState {
  const refuse = (wanted: string, got: unknown) => throwMismatch(`it has ${describe(got)} for ${wanted}`);
  const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : refuse("a list", value));

  function instant(value: unknown): Instant {
    const [tick, time, error] = list(value) as [number, number, number];
    return [tick, time, error].every(Number.isFinite) ? { tick, time, error } : refuse("an instant", value);
  }

  if (!isObject(saved)) return refuse("the state of a monitor", saved);
  if (saved.formula !== outlineOf(formula))
    throwMismatch("it was saved by a monitor whose formula has other operators or windows");
  const now = saved.now === null ? undefined : instant(saved.now);
  const queue = (value: unknown) => queueOf(list(value).map(instant));

  function residual(value: unknown): Residual {
    const [head, rest] = list(value);
    if (head === "all" || head === "any") return groupOf(head, list(rest).map(residual));
    if (typeof head !== "number" || !untils[head] || !now) return refuse("an obligation", value);
    return obligationOf(untils[head], instant(rest), now);
  }

  const past = list(saved.past).map(queue);
  if (past.length !== atoms.pastOperators.length)
    refuse(`${atoms.pastOperators.length} past operators`, saved.past);
  return {
    now,
    past,
    starts: queue(saved.starts),
    open: list(saved.open).map(residual),
    violation: undefined,
  };
}

export const codecFor = (monitor: TraceMonitor): Codec<MonitorState> => ({
  save: ({ now, past, starts, open }) => ({
    formula: outlineOf(monitor.formula),
    now: now ? saveInstant(now) : null,
    past: past.map((each) => listOf(each).map(saveInstant)),
    starts: listOf(starts).map(saveInstant),
    open: open.map(saveResidual),
  }),
  load: (saved, throwMismatch) => load(monitor, saved, throwMismatch),
});

/**
 * An equivalent state whose last tick is at the origin, so that states with the same time left to wait are
 * equal.
 */
export function canonicalState(monitor: TraceMonitor, state: MonitorState): MonitorState {
  const { now, past, starts, open } = state;
  if (!now) return state;
  if (monitor.isDecided(state)) return { ...monitor.initial, now: ORIGIN };

  function residual(part: Residual): Residual {
    if (part.kind !== "obligation") return groupOf(part.kind, part.parts.map(residual));
    const until = monitor.untils[part.until]!;
    return obligationOf(until, rebased(until.span, part.at, now!), ORIGIN);
  }

  const span = monitor.responseMonitor?.response.until?.span;
  return {
    now: ORIGIN,
    past: monitor.atoms.rebased(past, now),
    starts: span ? queueOf(listOf(starts).map((at) => rebased(span, at, now))) : starts,
    open: open.map(residual).sort((a, b) => (a.key < b.key ? -1 : 1)),
    violation: undefined,
  };
}
