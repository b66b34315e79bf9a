import { byId } from "./dom.js";
import type { Runner } from "./runner.worker.js";
import type { Sandbox } from "./sandbox.js";

export type Frame = ReturnType<Runner["step"]> & {
  readonly tick: number;
  readonly inputs: Record<string, unknown>;
};

/** How far back one can scrub. */
const MAX_FRAMES = 3600;
const TICK_MILLISECONDS = 1000 / 60;

interface Session {
  readonly sandbox: Sandbox;
  readonly readInputs: (tick: number) => Record<string, unknown>;
  /** Given the frames up to the one that is on show. */
  readonly draw: (past: readonly Frame[]) => void;
  readonly fail: (error: unknown, tick: number) => void;
  /** A tick has succeeded. */
  readonly recover: () => void;
}

const scrub = byId<HTMLInputElement>("scrub");
let session: Session | undefined;
let frames: Frame[] = [];
/** The index of the frame on show. A step from an earlier frame replaces those after it. */
let cursor = -1;
let isRunning = !matchMedia("(prefers-reduced-motion: reduce)").matches;
let queue = Promise.resolve();

function render(): void {
  byId("run").textContent = isRunning && session ? "Pause" : "Run";
  byId<HTMLFieldSetElement>("transport").disabled = !session;
  const label = frames[cursor] ? `tick ${frames[cursor]!.tick}` : "no tick yet";
  Object.assign(scrub, {
    min: Math.min(0, cursor),
    max: frames.length - 1,
    value: cursor,
    ariaValueText: label,
  });
  byId("tick").textContent = label;
  session?.draw(frames.slice(0, cursor + 1));
}

async function advance(): Promise<void> {
  const [current, from, past] = [session, cursor, frames];
  if (!current) return;
  const tick = (frames[cursor]?.tick ?? -1) + 1;
  // The worker overwrites the later states, so the later frames go before it does.
  frames.length = cursor + 1;
  try {
    const inputs = current.readInputs(tick);
    const result = await current.sandbox.call((runner) => runner.step(tick, inputs, tick - MAX_FRAMES + 1));
    if (current !== session || past !== frames) return;
    frames.push({ ...result, tick, inputs });
    if (frames.length > MAX_FRAMES) frames.shift();
    if (cursor === from) cursor = frames.length - 1;
    current.recover();
  } catch (error) {
    if (current !== session) return;
    isRunning = false;
    if (current.sandbox.isClosed) session = undefined;
    current.fail(error, tick);
  }
  render();
}

const step = () => (queue = queue.then(advance));

let due = 0;
function onFrame(now: number): void {
  if (!isRunning || !session || now < due) return void requestAnimationFrame(onFrame);
  due = Math.max(due + TICK_MILLISECONDS, now - TICK_MILLISECONDS);
  void step().then(() => requestAnimationFrame(onFrame));
}
requestAnimationFrame(onFrame);

byId("run").onclick = () => {
  isRunning = !isRunning;
  render();
};
byId("step").onclick = () => {
  isRunning = false;
  void step();
};
byId("restart").onclick = () => play(session);
scrub.oninput = () => {
  [isRunning, cursor] = [false, Number(scrub.value)];
  render();
};

/** Starts from tick 0 with this session, or stops if there is none. */
export function play(next: Session | undefined): void {
  // A call to a worker that has been ended never returns, so it must not hold up the next one.
  if (next !== session) queue = Promise.resolve();
  [session, frames, cursor] = [next, [], -1];
  render();
}

/** An event should show at once, even while time stands still. */
export function stepIfPaused(): void {
  if (!isRunning) void step();
}
