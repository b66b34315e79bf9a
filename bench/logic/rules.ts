import { always, and, eventually, type Formula, implies, next, not, once, since } from "molholes/logic";

export interface Reading {
  readonly p: boolean;
  readonly q: boolean;
}

const p = (t: Reading) => t.p;
const q = (t: Reading) => t.q;

/** Each holds if `q` comes every `n` ticks of a second, from the first. */
export const rules: Record<string, (n: number) => { formula: Formula<Reading>; ticks?: number }> = {
  "p implies once q, within n ticks": (n) => ({ formula: always(implies(p, once(q, { ticks: n }))) }),
  "not q since q, within n seconds": (n) => ({ formula: always(since(not(q), q, { seconds: n })) }),
  "p implies eventually q, within n ticks": (n) => ({
    formula: always(implies(p, eventually(q, { ticks: n }))),
  }),
  "p implies eventually q, in n to 2n seconds": (n) => ({
    formula: always(implies(p, eventually(q, { seconds: [n, 2 * n] }))),
  }),
  // It has no fast path, so its cost grows with the obligations that are open.
  "p implies eventually (q and next not q), within n ticks": (n) => ({
    formula: always(implies(p, eventually(and(q, next(not(q))), { ticks: n }))),
    ticks: 5_000_000 / n,
  }),
};
