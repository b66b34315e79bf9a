// Reads an async iterable, and closes it even while a read is pending.
import { throwInvalidArgument } from "../support/arguments.js";
import { tagOf } from "../support/built-ins.js";
import { afterRealTimeout } from "./event-loop.js";
import { hasMethods, isNodeStream, isWebStream, type NodeStream } from "./duck-typing.js";

export interface AsyncReader<Value> {
  readonly next: () => Promise<IteratorResult<Value>>;
  /** Releases a source that has ended by itself. */
  readonly finish: () => void;
  /** Ends the source early. It settles when the source has released its resources. */
  readonly close: () => Promise<unknown>;
}

/** Waits for `closing`, which may never settle. It gives up after `milliseconds`, unless `progress` has settled. */
function waitUnlessStuck(closing: Promise<unknown>, progress: Promise<unknown>, milliseconds: number) {
  return new Promise<unknown>((resolve, reject) => {
    const clear = afterRealTimeout(() => resolve(undefined), milliseconds);
    progress.then(clear, clear);
    closing.then(resolve, reject).then(clear, clear);
  });
}

function destroy(stream: NodeStream): Promise<unknown> {
  if (stream.closed ?? stream.destroyed) return Promise.resolve();
  const closing = new Promise((resolve, reject) => {
    stream.on("close", resolve);
    stream.on("error", (error) => {
      // These two only say that the stream was destroyed.
      if (error?.code !== "ABORT_ERR" && error?.code !== "ERR_STREAM_PREMATURE_CLOSE") reject(error);
    });
    stream.destroy();
  });
  return stream._readableState?.emitClose ? closing : waitUnlessStuck(closing, closing, 1000);
}

function webReader<Value>(stream: ReadableStream<Value>): AsyncReader<Value> {
  const lock = stream.getReader();
  return {
    next: () => lock.read() as Promise<IteratorResult<Value>>,
    finish: () => lock.releaseLock(),
    close() {
      const cancelled = lock.cancel();
      lock.releaseLock();
      return cancelled;
    },
  };
}

export function readerOf<Value>(source: AsyncIterable<Value>): AsyncReader<Value> {
  if (isWebStream(source)) return webReader(source as ReadableStream<Value>);
  const iterator = source[Symbol.asyncIterator]();
  if (!hasMethods(iterator, "next"))
    throwInvalidArgument("an async iterable", "an iterator with next()", iterator);
  let read: Promise<unknown> = Promise.resolve();
  return {
    next: () => (read = Promise.resolve(iterator.next())),
    finish() {},
    async close() {
      // A generator queues `return` behind a pending read, which an idle one never answers. Any other
      // iterator gets longer, since it is stuck only if it wraps a generator.
      const isGenerator = tagOf(iterator) === "AsyncGenerator";
      const callReturn = () =>
        waitUnlessStuck(Promise.resolve(iterator.return?.()), read, isGenerator ? 100 : 1000);
      return isNodeStream(source) ? destroy(source).finally(callReturn) : callReturn();
    },
  };
}
