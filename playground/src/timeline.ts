// The ticks so far, and the one on show. They come from the controls, or from a counterexample.
import { byId } from "./dom.js";
import type { Sandbox } from "./sandbox.js";
import { type Counterexample, showTransport } from "./transport.js";
import type { Values } from "./workers/evaluate.js";
import type { Outcome, Runner } from "./workers/runner.worker.js";

export type Frame = Outcome & { readonly tick: number };

export interface Moment {
  /** If the last of these failed, no tick follows it. */
  readonly frames: readonly Frame[];
  /** The index of the frame on show, or -1. */
  readonly cursor: number;
  readonly counterexample: Counterexample | undefined;
}

/** How far back one can scrub. */
const MAX_FRAMES = 3600;
const TICK_MILLISECONDS = 1000 / 60;
/** A counterexample is short, and each of its ticks matters. */
const REPLAY_MILLISECONDS = 600;

interface Session {
  readonly sandbox: Sandbox<Runner>;
  readonly readInputs: (tick: number) => Values;
  readonly draw: (moment: Moment) => void;
  /** The worker gave no frame at all. */
  readonly fail: (error: unknown, tick: number) => void;
}

let session: Session | undefined;
let frames: Frame[] = [];
/** Outside a counterexample, a step from an earlier frame replaces those after it. */
let cursor = -1;
let counterexample: Counterexample | undefined;
let isRunning = !matchMedia("(prefers-reduced-motion: reduce)").matches;
let queue = Promise.resolve();

function render(): void {
  const moment = { frames, cursor, counterexample };
  showTransport(moment, session !== undefined, isRunning);
  session?.draw(moment);
}

/** Adds a frame, unless the timeline has been replaced meanwhile. Tells whether it did. */
async function extend(tick: number, inputs: Values): Promise<boolean> {
  const [current, past] = [session!, frames];
  const oldest = counterexample ? 0 : tick - MAX_FRAMES + 1;
  try {
    const result = await current.sandbox.call((runner) => runner.step(tick, inputs, oldest));
    if (past !== frames) return false;
    frames.push({ ...result, tick });
    if (frames[0]!.tick < oldest) frames.shift();
    if (result.failure) isRunning = false;
    return true;
  } catch (error) {
    if (current !== session) return false;
    isRunning = false;
    if (current.sandbox.isClosed) session = undefined;
    render();
    current.fail(error, tick);
    return false;
  }
}

async function advance(): Promise<void> {
  if (!session) return;
  if (counterexample) {
    cursor = cursor + 1 < frames.length ? cursor + 1 : (counterexample.loop ?? cursor);
    if (counterexample.loop === undefined && cursor === frames.length - 1) isRunning = false;
    return render();
  }
  const [from, shown] = [cursor, frames[cursor]];
  // A tick that failed changed nothing, so it is tried again.
  const tick = shown?.failure ? shown.tick : (shown?.tick ?? -1) + 1;
  // The worker overwrites the later states, so the later frames go before it does.
  frames.length = shown?.failure ? cursor : cursor + 1;
  if (!(await extend(tick, session.readInputs(tick)))) return;
  if (cursor === from) cursor = frames.length - 1;
  render();
}

const step = () => (queue = queue.then(advance));

let due = 0;
function onFrame(now: number): void {
  if (!isRunning || !session || now < due) return void requestAnimationFrame(onFrame);
  due = counterexample
    ? now + REPLAY_MILLISECONDS
    : Math.max(due + TICK_MILLISECONDS, now - TICK_MILLISECONDS);
  void step().then(() => requestAnimationFrame(onFrame));
}
requestAnimationFrame(onFrame);

function seek(index: number): void {
  [isRunning, cursor] = [false, index];
  render();
}

byId("run").onclick = () => {
  isRunning = !isRunning;
  render();
};
byId("step").onclick = () => {
  isRunning = false;
  void step();
};
byId("restart").onclick = () => (counterexample ? seek(0) : play(session));
byId("scrub").oninput = () => seek(byId<HTMLInputElement>("scrub").valueAsNumber);
byId("leave").onclick = () => {
  // A copy, so that a load that is under way stops.
  [frames, counterexample] = [frames.slice(0, cursor + 1), undefined];
  render();
  byId("step").focus();
};

/** Starts from tick 0 with this session, or stops if there is none. */
export function play(next: Session | undefined): void {
  // A call to a worker that has been ended never returns, so it must not hold up the next one.
  if (next !== session) queue = Promise.resolve();
  [session, frames, cursor, counterexample] = [next, [], -1, undefined];
  render();
}

/** Runs a counterexample to its end, and shows its first tick. */
export function replay(run: Counterexample): void {
  if (!session) return;
  const mine: Frame[] = [];
  [frames, cursor, counterexample, isRunning] = [mine, -1, run, false];
  render();
  byId("simulation").scrollIntoView({ block: "nearest" });
  byId("step").focus();
  queue = queue.then(async () => {
    for (const [tick, inputs] of run.ticks.entries()) {
      if (frames !== mine || !(await extend(tick, inputs))) return;
      if (mine.at(-1)!.failure) break;
    }
    seek(0);
  });
}

/** An event should show at once, even while time stands still. */
export function stepIfPaused(): void {
  if (!isRunning) void step();
}
