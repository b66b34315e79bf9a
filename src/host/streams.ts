import { throwInvalidArgument } from "../support/arguments.js";
import { type AProgram, programOf } from "../dsl/program.js";
import { start, type StartOptions } from "../runtime/machine.js";
import type { Observer, Subscribable } from "./feeds.js";
import { type NoOutputs, requireHostOptions } from "./arguments.js";
import { readingPace } from "./pace.js";
import { type Reader, reader } from "./reader.js";
import { isAsyncIterable, observableKeys } from "./shapes.js";

const ignore = () => {};

/** The inputs of a run. Closing them, which an abort does too, ends a pending read at once. */
function inputsOf<Inputs>(source: AsyncIterable<Inputs>, signal: AbortSignal | undefined) {
  const END = { done: true, value: undefined } as const;
  // An abort can come only if the host gets a turn.
  const pace = signal && readingPace();
  let opened: Reader<Inputs> | undefined;
  let closing: Promise<unknown> | undefined;
  let interrupt: (() => void) | undefined;
  const open = () => (opened ??= reader(source));

  function close(hasEnded = false): Promise<unknown> {
    signal?.removeEventListener("abort", abort);
    pace?.stop();
    interrupt?.();
    return (closing ??= (async () => (hasEnded ? open().finish() : open().close()))());
  }

  /** Closes them in the wake of an error, which a failed clean-up must not hide. */
  const abandon = () => (closing = close().catch(ignore));
  const abort = () => void abandon();

  const read = (): Promise<IteratorResult<Inputs>> => (closing ? Promise.resolve(END) : open().next());
  const next = () =>
    new Promise<IteratorResult<Inputs>>((resolve, reject) => {
      interrupt = () => resolve(END);
      (closing ? read() : (pace?.rest()?.then(read) ?? read())).then(resolve, reject);
    });

  if (signal?.aborted) abort();
  else signal?.addEventListener("abort", abort);
  return { next, close, abandon };
}

/** RxJS leaves an async iterable only when its next value comes. It prefers this form, which it can leave at once. */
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
  programOf("runAsync()", program);
  requireHostOptions("runAsync()", options, "signal");
  const { step } = start(program, options);
  if (!isAsyncIterable(inputs)) throwInvalidArgument("runAsync()", "an async iterable of inputs", inputs);
  const { signal } = options;
  const { next, close, abandon } = inputsOf<Inputs>(inputs, signal);

  const outputs = (async function* () {
    try {
      for (;;) {
        const result = await next();
        if (signal?.aborted) throw signal.reason;
        // If the reader has left, it is `return` that reports how the source closed.
        if (result.done) return void close(true).catch(ignore);
        yield step(result.value);
      }
    } catch (error) {
      if (!signal?.aborted) await abandon();
      throw error;
    }
  })();

  // A generator's own `return` and `throw` wait behind a pending read, and skip a body that has not begun.
  const [leave, raise] = [outputs.return.bind(outputs), outputs.throw.bind(outputs)];
  outputs.throw = (error: unknown) => abandon().then(() => raise(error));
  outputs.return = (value) => close().then(() => leave(value), outputs.throw.bind(outputs));
  for (const key of observableKeys()) Object.assign(outputs, { [key]: () => observableOf(outputs) });
  return outputs;
}

/** A Web stream that runs one tick for each record written to it. */
export function toTransformStream<Inputs, Outputs = NoOutputs>(
  program: AProgram<Inputs, Outputs>,
  options: StartOptions = {},
): TransformStream<Inputs, Outputs> {
  programOf("toTransformStream()", program);
  requireHostOptions("toTransformStream()", options);
  const { step } = start(program, options);
  return new TransformStream({ transform: (inputs, controller) => controller.enqueue(step(inputs)) });
}
