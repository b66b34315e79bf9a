// A monitor's state as plain data: for snapshots, and for the verifier.
import type { Codec, ThrowMismatch } from "../dsl/codec.js";
import { describe, isObject } from "../support/values.js";
import { listOf, marksOf } from "./marks.js";
import { groupOf, owedOf, type Residue } from "./residue.js";
import { type Syntax, unnamed } from "./syntax.js";
import type { Watch, Watcher } from "./watcher.js";
import { ENDLESS, type Instant, ORIGIN, rebased } from "./window.js";

/** The operators and windows of a formula. What is left of one formula means nothing to another. */
function outlineOf(formula: Syntax): string {
  const { operator, operands, span } = unnamed(formula);
  if (operator === "test") return "p";
  const window = span === ENDLESS ? "" : `[${span.low},${span.high}${span.inSeconds ? "s" : ""}]`;
  return `${operator}${window}(${operands.map(outlineOf).join()})`;
}

const saveInstant = ({ tick, time, error }: Instant) => [tick, time, error];

const saveResidue = (residue: Residue): unknown =>
  residue.kind === "owed"
    ? [residue.until, saveInstant(residue.at)]
    : [residue.kind, residue.parts.map(saveResidue)];

function load({ formula, present, untils }: Watcher, saved: unknown, throwMismatch: ThrowMismatch): Watch {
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
  const marks = (value: unknown) => marksOf(list(value).map(instant));

  function residue(value: unknown): Residue {
    const [head, rest] = list(value);
    if (head === "all" || head === "any") return groupOf(head, list(rest).map(residue));
    if (typeof head !== "number" || !untils[head] || !now) return refuse("an obligation", value);
    return owedOf(untils[head], instant(rest), now);
  }

  const memory = list(saved.past).map(marks);
  if (memory.length !== present.pasts.length) refuse(`${present.pasts.length} past operators`, saved.past);
  return { now, memory, marks: marks(saved.starts), open: list(saved.open).map(residue), breach: undefined };
}

export const codecFor = (watcher: Watcher): Codec<Watch> => ({
  save: ({ now, memory, marks, open }) => ({
    formula: outlineOf(watcher.formula),
    now: now ? saveInstant(now) : null,
    past: memory.map((each) => listOf(each).map(saveInstant)),
    starts: listOf(marks).map(saveInstant),
    open: open.map(saveResidue),
  }),
  load: (saved, throwMismatch) => load(watcher, saved, throwMismatch),
});

/** The same watch with its last tick at the origin, so that it depends only on what is left to wait. */
export function canonicalWatch(watcher: Watcher, watch: Watch): Watch {
  const { now, memory, marks, open } = watch;
  if (!now) return watch;
  if (watcher.isDecided(watch)) return { ...watcher.initial, now: ORIGIN };

  function residue(part: Residue): Residue {
    if (part.kind !== "owed") return groupOf(part.kind, part.parts.map(residue));
    const until = watcher.untils[part.until]!;
    return owedOf(until, rebased(until.span, part.at, now!), ORIGIN);
  }

  const span = watcher.responder?.response.until?.span;
  return {
    now: ORIGIN,
    memory: watcher.present.rebased(memory, now),
    marks: span ? marksOf(listOf(marks).map((at) => rebased(span, at, now))) : marks,
    open: open.map(residue).sort((a, b) => (a.key < b.key ? -1 : 1)),
    breach: undefined,
  };
}
