// Reads an async iterable, and closes it even while a read is pending.
import { throwInvalidArgument } from "../support/arguments.js";
import { tagOf } from "../support/equality.js";
import { real } from "./pace.js";
import { hasMethods, isNodeStream, isWebStream, type NodeStream } from "./shapes.js";

export interface Reader<Value> {
  readonly next: () => Promise<IteratorResult<Value>>;
  /** Lets go of a source that has ended by itself. */
  readonly finish: () => void;
  /** Ends the source early. It settles when the source has let go of what it holds. */
  readonly close: () => Promise<unknown>;
}

/** Follows `closing`, which may be stuck for good. It gives up after `milliseconds`, unless `sign` has settled. */
function unlessStuck(closing: Promise<unknown>, sign: Promise<unknown>, milliseconds: number) {
  // Not a test's fake timers, which would hold up the close.
  const { setTimeout, clearTimeout } = real;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, milliseconds);
    const clear = () => clearTimeout(timer);
    sign.then(clear, clear);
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
  return stream._readableState?.emitClose ? closing : unlessStuck(closing, closing, 1000);
}

function webReader<Value>(stream: ReadableStream<Value>): Reader<Value> {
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

export function reader<Value>(source: AsyncIterable<Value>): Reader<Value> {
  if (isWebStream(source)) return webReader(source as ReadableStream<Value>);
  const iterator = source[Symbol.asyncIterator]();
  if (!hasMethods(iterator, "next"))
    throwInvalidArgument("an async iterable", "an iterator with next()", iterator);
  let read: Promise<unknown> = Promise.resolve();
  return {
    next: () => (read = Promise.resolve(iterator.next())),
    finish() {},
    async close() {
      // A generator puts `return` in line behind a pending read, which an idle one never answers. Any other
      // iterator gets longer, since it is stuck only if it wraps a generator.
      const isGenerator = tagOf(iterator) === "AsyncGenerator";
      const leave = () => unlessStuck(Promise.resolve(iterator.return?.()), read, isGenerator ? 100 : 1000);
      return isNodeStream(source) ? destroy(source).finally(leave) : leave();
    },
  };
}
