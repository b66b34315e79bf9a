// Shows how long a tick of the current program takes.
import { byId, element } from "./dom.js";
import { dialOf, dtOf, type Example } from "./examples.js";
import { Sandbox } from "./sandbox.js";
import { messageOf } from "./text.js";
import type { Code } from "./workers/evaluate.js";
import type { InputType } from "./workers/program-type.js";
import type { Timer } from "./workers/timer.worker.js";

const TICKS = 1024;

/** Constant inputs would flatter a program, so numbers sweep, and the rest changes now and then. */
function madeUp(input: InputType, index: number, tick: number, example: Example): unknown {
  const { name, kind, values, isEvent } = input;
  const period = 37 + 16 * index;
  const turn = Math.floor(tick / period);
  if (isEvent && tick % period > 0) return undefined;
  switch (kind) {
    case "clock":
      return dtOf(example);
    case "number": {
      const { min, max } = dialOf(example, name);
      return min + ((max - min) * (1 + Math.sin(tick / period))) / 2;
    }
    case "boolean":
      return turn % 4 === 3;
    case "string":
      return turn % 2 === 0 ? "a" : "b";
    default:
      return values[turn % values.length];
  }
}

function duration(nanoseconds: number): string {
  const [unit, size] = nanoseconds < 1e3 ? ["ns", 1] : nanoseconds < 1e6 ? ["µs", 1e3] : ["ms", 1e6];
  return `${Number((nanoseconds / size).toPrecision(2))} ${unit}`;
}

let current: Sandbox<Timer> | undefined;

export function clearSpeed(): void {
  current?.close();
  current = undefined;
  byId("speed").replaceChildren();
}

/** Searches compete for the processor, so it measures again once `quiet` says that they are over. */
export async function showSpeed(
  code: Code,
  inputs: readonly InputType[],
  example: Example,
  quiet: Promise<void>,
): Promise<void> {
  clearSpeed();
  const worker = new Worker(new URL("./workers/timer.worker.ts", import.meta.url), { type: "module" });
  // The runner has the same code, and reports what it throws.
  const mine = (current = new Sandbox<Timer>(worker, () => {}));
  const say = (...parts: (Node | string)[]) => mine === current && byId("speed").replaceChildren(...parts);
  const ticks = Array.from({ length: TICKS }, (_, tick) =>
    Object.fromEntries(inputs.map((input, index) => [input.name, madeUp(input, index, tick, example)])),
  );
  say("Timing a tick…");
  try {
    for (const turn of [Promise.resolve(), quiet]) {
      await turn;
      if (mine !== current) return;
      const nanoseconds = await mine.call((timer) => timer.measure(code, ticks));
      say("A tick takes ", element("b", {}, duration(nanoseconds)), " in this browser, on made-up inputs.");
    }
  } catch (error) {
    say(`Not timed: on made-up inputs, a tick failed: ${messageOf(error)}`);
  }
  mine.close();
}
