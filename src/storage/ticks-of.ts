import { type AProgram, programOf } from "../dsl/program.js";
import { refuseExtraArguments, throwUsageError } from "../support/arguments.js";
import type { Values } from "../support/values.js";
import type { Flat } from "../typelevel/values.js";
import { RecordingError } from "./errors.js";
import { linesOf, type RecordingSource } from "./lines.js";
import { RecordingReader } from "./recording-reader.js";

async function* readTicks(
  program: unknown,
  recording: RecordingSource,
): AsyncGenerator<Values, void, undefined> {
  const { inputs, outputs } = programOf("ticksOf()", program);
  const shared = inputs.find((input) => outputs.some(({ name }) => name === input.name));
  if (shared)
    throwUsageError(
      `ticksOf() gives a tick as one record, but '${shared.name}' is both an input and an output: rename one`,
    );
  const reader = new RecordingReader((header, line) => {
    // A rule would see `undefined` under a missing name on every tick, and might hold by mistake.
    const names = [...header.inputs, ...header.outputs];
    const missing = [...inputs, ...outputs].find(({ name }) => !names.includes(name));
    if (missing)
      throw new RecordingError(
        "recording-malformed",
        line,
        `has no '${missing.name}': pass the program that it was made of`,
      );
  });
  for await (const text of linesOf("ticksOf()", recording)) {
    const recorded = reader.read(text);
    if (recorded) yield Object.assign(recorded.inputs, recorded.outputs);
  }
  reader.end();
}

/**
 * Makes a generator refuse a second loop. That loop would find no ticks, or every other one if the two loops overlap,
 * and a rule would then hold of a recording that breaks it.
 */
function allowOneLoop<Item>(
  items: AsyncGenerator<Item, void, undefined>,
): AsyncGenerator<Item, void, undefined> {
  let isTaken = false;
  const ticks = (async function* () {
    try {
      yield* items;
    } finally {
      // For a caller that uses `next`, and no loop.
      isTaken = true;
    }
  })();
  ticks[Symbol.asyncIterator] = () => {
    if (isTaken)
      throwUsageError("the ticks of ticksOf() can be read only once: call ticksOf() again for each use");
    isTaken = true;
    // An iterator of its own, so that a caller who asks for one can still loop over it.
    const iterator: typeof ticks = {
      next: () => ticks.next(),
      return: () => ticks.return(),
      throw: (error: unknown) => ticks.throw(error),
      [Symbol.asyncIterator]: () => iterator,
    };
    return iterator;
  };
  return ticks;
}

/**
 * The ticks of a program's recording, each as one record of its inputs and outputs, read as they are asked for. The
 * program is not run. A last line that is cut off is left out. A second loop over the result throws.
 * @example for await (const { heater } of ticksOf(thermostat, createReadStream("run.jsonl"))) drive(heater);
 */
export function ticksOf<Inputs, Outputs>(
  program: AProgram<Inputs, Outputs>,
  recording: RecordingSource,
): AsyncGenerator<Flat<Inputs & Outputs>, void, undefined> {
  refuseExtraArguments("ticksOf()", arguments, 2);
  return allowOneLoop(
    readTicks(program, recording) as AsyncGenerator<Flat<Inputs & Outputs>, void, undefined>,
  );
}
