// Shows where the timeline stands: its buttons, its slider, and what a counterexample says.
import { byId } from "./dom.js";
import type { Moment } from "./timeline.js";
import type { Values } from "./workers/evaluate.js";

/** The inputs of a run that breaks a rule. From the index `loop`, they repeat for ever. */
export interface Counterexample {
  readonly rule: string;
  readonly ticks: readonly Values[];
  readonly loop: number | undefined;
  readonly cause: "silent" | "restless" | undefined;
}

function endingOf({ ticks, loop, cause }: Counterexample): string {
  const last = ticks.length - 1;
  if (cause === "silent")
    return `After tick ${last} nothing is due, so the tick that it needs may never come.`;
  if (cause === "restless")
    return "The program keeps asking for another tick at once, though nothing changes.";
  if (loop === undefined) return `It fails on tick ${last}.`;
  return loop === last ? `Tick ${last} repeats for ever.` : `Ticks ${loop} to ${last} repeat for ever.`;
}

/** Writes only changes, or a screen reader would announce each frame. */
function write(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export function showTransport(moment: Moment, isReady: boolean, isRunning: boolean): void {
  const { frames, cursor, counterexample } = moment;
  const loop = counterexample?.loop;
  write("run", isRunning && isReady ? "Pause" : "Run");
  byId<HTMLFieldSetElement>("transport").disabled = !isReady;

  const place = loop !== undefined && cursor >= loop ? ", in the loop" : "";
  const label = frames[cursor] ? `tick ${frames[cursor].tick}` : "no tick yet";
  Object.assign(byId("scrub"), {
    min: Math.min(0, cursor),
    max: frames.length - 1,
    value: cursor,
    ariaValueText: label + place,
  });
  write("tick", label);

  byId("loop").hidden = loop === undefined;
  byId("live").hidden = counterexample !== undefined;
  byId("counterexample").hidden = counterexample === undefined;
  if (!counterexample) return;
  write("broken", `This run breaks “${counterexample.rule}”. ${endingOf(counterexample)}`);
  byId("loop").style.setProperty(
    "--from",
    String((loop ?? 0) / Math.max(1, counterexample.ticks.length - 1)),
  );
}
