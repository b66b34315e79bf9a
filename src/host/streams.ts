import { refuseExtraArguments, throwInvalidArgument } from "../support/arguments.js";
import { type AProgram, programOf } from "../dsl/program.js";
import { start, type StartOptions } from "../runtime/machine.js";
import type { Observer, Subscribable } from "./feeds.js";
import { type NoOutputs, requireHostOptions } from "./arguments.js";
import { createReadSlice } from "./time-slice.js";
import { type AsyncReader, readerOf } from "./async-reader.js";
import { isAsyncIterable, observableKeys } from "./duck-typing.js";

const ignore = () => {};

/** Reads the inputs of a run. Closing it, which an abort does too, ends a pending read at once. */
function abortableReader<Inputs>(source: AsyncIterable<Inputs>, signal: AbortSignal | undefined) {
  const END = { done: true, value: undefined } as const;
  // A timer can abort the run only if the loop yields to the event loop.
  const slice = signal && createReadSlice();
  let opened: AsyncReader<Inputs> | undefined;
  let closing: Promise<unknown> | undefined;
  let interrupt: (() => void) | undefined;
  const open = () => (opened ??= readerOf(source));

  function close(hasEnded = false): Promise<unknown> {
    signal?.removeEventListener("abort", abort);
    slice?.stop();
    interrupt?.();
    return (closing ??= (async () => (hasEnded ? open().finish() : open().close()))());
  }

  /** Closes the source after an error. A failure to close is ignored, since it would hide that error. */
  const closeQuietly = () => (closing = close().catch(ignore));
  const abort = () => void closeQuietly();

  const read = (): Promise<IteratorResult<Inputs>> => (closing ? Promise.resolve(END) : open().next());
  const next = () =>
    new Promise<IteratorResult<Inputs>>((resolve, reject) => {
      interrupt = () => resolve(END);
      (closing ? read() : (slice?.yieldIfDue()?.then(read) ?? read())).then(resolve, reject);
    });

  if (signal?.aborted) abort();
  else signal?.addEventListener("abort", abort);
  return { next, close, closeQuietly };
}

/** RxJS unsubscribes from an async iterable only when its next value comes, but from an Observable at once. */
const observableOf = <Value>(values: AsyncGenerator<Value, void>): Subscribable<Value> => ({
  subscribe(observer: Observer<Value>) {
    let isOpen = true;
    const drain = async () => {
      for await (const value of values) if (isOpen) observer.next(value);
      if (isOpen) observer.complete();
    };
    drain().catch((error: unknown) => isOpen && observer.error(error));
    return {
      unsubscribe() {
        isOpen = false;
        values.return().catch(ignore);
      },
    };
  },
});

/**
 * The outputs for an async sequence of inputs. An input is taken only when an output is asked for.
 * Leaving the loop, an error or an abort closes the source, even if it is idle or was never read.
 * @example for await (const { heater } of runAsync(thermostat, new ReadableStream<typeof inputs>())) drive(heater);
 */
export function runAsync<Inputs, Outputs = NoOutputs>(
  program: AProgram<Inputs, Outputs>,
  inputs: AsyncIterable<NoInfer<Inputs>>,
  options: StartOptions & { readonly signal?: AbortSignal | undefined } = {},
): AsyncGenerator<Outputs, void, undefined> {
  refuseExtraArguments("runAsync()", arguments, 3);
  programOf("runAsync()", program);
  requireHostOptions("runAsync()", options, "signal");
  const { step } = start(program, options);
  if (!isAsyncIterable(inputs)) throwInvalidArgument("runAsync()", "an async iterable of inputs", inputs);
  const { signal } = options;
  const { next, close, closeQuietly } = abortableReader<Inputs>(inputs, signal);

  const outputs = (async function* () {
    try {
      for (;;) {
        const result = await next();
        if (signal?.aborted) throw signal.reason;
        // If the consumer called `return`, that call reports any failure to close the source.
        if (result.done) return void close(true).catch(ignore);
        yield step(result.value);
      }
    } catch (error) {
      if (!signal?.aborted) await closeQuietly();
      throw error;
    }
  })();

  // A generator's own `return` and `throw` wait behind a pending read, and skip a body that has not begun.
  const [nativeReturn, nativeThrow] = [outputs.return.bind(outputs), outputs.throw.bind(outputs)];
  outputs.throw = (error: unknown) => closeQuietly().then(() => nativeThrow(error));
  outputs.return = (value) => close().then(() => nativeReturn(value), outputs.throw.bind(outputs));
  for (const key of observableKeys()) Object.assign(outputs, { [key]: () => observableOf(outputs) });
  return outputs;
}

/** A Web stream that runs one tick for each record written to it. */
export function toTransformStream<Inputs, Outputs = NoOutputs>(
  program: AProgram<Inputs, Outputs>,
  options: StartOptions = {},
): TransformStream<Inputs, Outputs> {
  refuseExtraArguments("toTransformStream()", arguments, 2);
  programOf("toTransformStream()", program);
  requireHostOptions("toTransformStream()", options);
  const { step } = start(program, options);
  return new TransformStream({ transform: (inputs, controller) => controller.enqueue(step(inputs)) });
}
