import { expected } from "../../dsl/errors.js";
import type { Program } from "../../dsl/program.js";
import { start, type StartOptions } from "../machine.js";
import { isAsyncIterable, reader } from "./feeds.js";

/** A promise for the next value, which an abort rejects at once. */
function unlessAborted<Value>(next: () => Promise<Value>, signal: AbortSignal | undefined): Promise<Value> {
  if (!signal) return next();
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const abort = () => reject(signal.reason);
    signal.addEventListener("abort", abort);
    next()
      .then(resolve, reject)
      .finally(() => signal.removeEventListener("abort", abort));
  });
}

/**
 * The outputs for an async sequence of inputs. An input is taken only when an output is asked for.
 * Leaving the loop, an error or an abort closes the source.
 */
export function runAsync<Inputs, Outputs>(
  program: Program<Inputs, Outputs>,
  inputs: AsyncIterable<NoInfer<Inputs>>,
  options: StartOptions & { readonly signal?: AbortSignal | undefined } = {},
): AsyncGenerator<Outputs, void, undefined> {
  const { step } = start(program, options);
  if (!isAsyncIterable(inputs)) expected("runAsync()", "an async iterable of inputs", inputs);
  const { signal } = options;
  return (async function* () {
    const { next, close } = reader<Inputs>(inputs);
    let isReading = false;
    try {
      for (;;) {
        isReading = true;
        const result = await unlessAborted(next, signal);
        if (result.done) return;
        isReading = false;
        yield step(result.value);
      }
    } finally {
      // If a read ended the run, the source has finished, failed or may never answer, so it is not waited for.
      if (isReading) close().catch(() => {});
      else await close();
    }
  })();
}

/** A Web stream that runs one tick for each record written to it. */
export function toTransformStream<Inputs, Outputs>(
  program: Program<Inputs, Outputs>,
  options?: StartOptions,
): TransformStream<Inputs, Outputs> {
  const { step } = start(program, options);
  return new TransformStream({ transform: (inputs, controller) => controller.enqueue(step(inputs)) });
}
