export {
  connect,
  type Connection,
  type ConnectOptions,
  type Sinks,
  type Sources,
} from "./runtime/host/connect.js";
export {
  animationFrames,
  fixedStep,
  onEvents,
  type Driver,
  type StallOptions,
} from "./runtime/host/drivers.js";
export { OverflowError, RecordingError } from "./runtime/host/errors.js";
export { fromEvent, type Feed, type Subscribe } from "./runtime/host/feeds.js";
export { record } from "./runtime/host/record.js";
export { replay, type Replay } from "./runtime/host/replay.js";
export { batch, latest, poll, queue, type QueueOptions, type Source } from "./runtime/host/sources.js";
export { runAsync, toTransformStream } from "./runtime/host/streams.js";
export { parseSnapshot, stringifySnapshot } from "./runtime/host/text.js";
