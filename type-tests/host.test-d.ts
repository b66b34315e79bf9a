import { EventEmitter } from "node:events";
import { BehaviorSubject, Subject } from "rxjs";
import { expectError, expectType } from "tsd";
import {
  batch,
  connect,
  fromEvent,
  latest,
  onDemand,
  poll,
  queue,
  runAsync,
  type Source,
  toTransformStream,
} from "../dist/host.js";
import { clock, eventInput, input, output, proc, program, resources } from "../dist/index.js";
import { useProgram } from "../dist/react.js";

const io = resources({
  dt: clock(),
  level: input<number>(),
  key: eventInput<string>(),
  shown: output<string>(),
});
const p = program(
  io,
  proc()
    .read(io.level)
    .read(io.key)
    .write(io.shown, ({ key }) => key ?? ""),
);

declare const texts: AsyncIterable<string>;
expectType<Source<string | undefined>>(queue(texts));
const fromRx = queue(new Subject<string>());
expectType<Source<string | undefined>>(fromRx);
const clicks = queue(new Subject<void>());
expectType<Source<true | undefined>>(clicks);
expectType<Source<number[] | undefined>>(batch(fromEvent<number>(new EventEmitter(), "n")));
expectType<Source<number>>(latest(new BehaviorSubject(1), 0));
expectError(queue(texts, { overflow: "drop-oldest" }));

const level = poll(() => 1);
const key = queue(fromEvent(window, "keydown", (event: KeyboardEvent) => event.key));
const sinks = { shown: (text: string) => console.log(text) };

const driver = onDemand();
connect(p, { driver, sources: { level, key }, sinks: { shown: (text) => expectType<string>(text) } });
connect(p, {
  driver,
  sources: { level: latest(new Subject<number>(), 0), key: queue(new Subject<string>()), dt: level },
  sinks,
});
expectError(connect(p, { driver, sources: { level }, sinks }));
expectError(connect(p, { driver, sources: { key }, sinks }));
expectError(connect(p, { driver, sources: { level: key, key }, sinks }));
expectError(connect(p, { driver, sources: { level, key: queue(new Subject<number>()) }, sinks }));
expectError(connect(p, { driver, sources: { level: queue(new Subject<number>()), key }, sinks }));
expectError(connect(p, { driver, sources: { level, key }, sinks: {} }));
expectError(connect(p, { driver, sources: { level, key }, sinks: { shown: (n: number) => n } }));
expectError(connect(p, { sources: { level, key }, sinks }));

expectError(runAsync(p, texts));
expectType<ReadableStream<{ shown: string }>>(toTransformStream(p).readable);
expectType<{ shown: string } | undefined>(useProgram(p)[0]);
expectError(useProgram(p)[1]({ dt: 1 }));
