// Bounded model checking, which looks for a short run that fails, and k-induction, which shows that none is longer.
import { type Expr, TRUE } from "../smt/term.js";
import { type Assignment, nameAt, printAt, type SolverSession } from "./session.js";

/** The values of the free terms on each tick of a run whose last tick fails. */
export type Trace = readonly Assignment[];

/** Inputs are tried as multiples of these, since the solver's own values need not be doubles. */
const GRIDS = [1, 16, 2 ** 20];

export class BoundedCheck {
  /** No run fails within this many ticks. */
  depth = 0;

  constructor(
    /** The variables that are inputs. */
    private readonly inputs: readonly Expr[],
    /** Whether a trace is one of the real program. */
    private readonly isReal: (trace: Trace) => boolean,
  ) {}

  /** Set as soon as a trace is found. A better one may then take its place. */
  trace: Trace | undefined;

  /** Checks the runs of one more tick. `session` must be new, or have been used only for this. */
  async deepen(session: SolverSession): Promise<void> {
    if (session.frameCount === 0) {
      session.addFrame();
      session.add(`(assert ${session.encoding.isInitial})`);
    }
    while (session.frameCount <= this.depth) {
      session.add(`(assert ok_${session.frameCount - 1})`);
      session.addFrame();
    }
    const fails = `(not ok_${this.depth})`;
    if (!(await session.isSatisfiable(fails, async () => void (this.trace = await readTrace(session))))) {
      this.depth++;
      return;
    }
    const reals = session.encoding.system.locals.filter(
      (term) => term.sort === "Real" && this.inputs.includes(term),
    );
    let isReal = this.isReal(this.trace!);
    for (const grid of GRIDS) {
      if (isReal || reals.length === 0) return;
      const onGrid = this.trace!.flatMap((_, frame) =>
        reals.map((term) => `(is_int (* ${grid}.0 ${nameAt(term, frame)}))`),
      );
      await session.isSatisfiable(`(and ${fails} ${onGrid.join("")})`, async () => {
        const trace = await readTrace(session);
        if ((isReal = this.isReal(trace))) this.trace = trace;
      });
    }
  }
}

async function readTrace(session: SolverSession): Promise<Trace> {
  const { state, system } = session.encoding;
  const trace = [];
  for (let frame = 0; frame < session.frameCount; frame++) {
    // The last tick is evaluated again, to tell why it fails.
    const isLast = frame === session.frameCount - 1;
    trace.push(await session.valuesAt(isLast ? [...state, ...system.locals] : system.locals, frame));
  }
  return trace;
}

export class Induction {
  /** How many ticks are taken to be fine before the one that is checked. */
  hypotheses = 0;
  /** True of every state that is reached without a failure. */
  invariant: Expr = TRUE;
  /** A state that passes the invariant, and from which a tick fails after one that is fine. */
  obstacle: Assignment | undefined;

  strengthen(invariant: Expr): void {
    [this.invariant, this.hypotheses] = [invariant, 0];
  }

  /** Whether the hypotheses imply that the next tick is fine. If not, there will be one more of them. */
  async step(session: SolverSession): Promise<boolean> {
    const last = this.hypotheses;
    while (session.frameCount <= last) {
      const frame = session.frameCount;
      if (frame > 0) session.add(`(assert ok_${frame - 1})`);
      session.addFrame();
      session.add(`(assert ${printAt(this.invariant, frame)})`);
    }
    const mayFail = await session.isSatisfiable(`(not ok_${last})`, async () => {
      if (last <= 1) this.obstacle = await session.valuesAt(session.encoding.state, last);
    });
    if (mayFail) this.hypotheses++;
    return !mayFail;
  }
}

/** Whether some run of this many ticks meets the constraint. */
export function hasRunOf(session: SolverSession, ticks: number): Promise<boolean> {
  while (session.frameCount < ticks) session.addFrame();
  return session.isSatisfiable(session.encoding.isInitial);
}

/** Whether the property can be true on this many ticks in a row, from any state at all. */
export async function canLast(session: SolverSession, ticks: number): Promise<boolean> {
  while (session.frameCount < ticks) {
    session.addFrame();
    session.add(`(assert ok_${session.frameCount - 1})`);
    if (!(await session.isSatisfiable("true"))) return false;
  }
  return true;
}
