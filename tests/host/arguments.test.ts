import * as host from "molholes/host";
import { useProgram } from "molholes/react";
import { of } from "rxjs";
import { expect, test } from "vitest";
import { echo, numbers } from "../helpers/hosts.js";

const endpoints = { sources: { x: host.queue(of(1)) }, sinks: { y() {} } };

test.each(
  Object.entries({
    connect: [echo, endpoints],
    poll: [() => 1],
    latest: [of(1), 0],
    queue: [of(1), {}],
    batch: [of(1), {}],
    fromEvent: [new EventTarget(), "ping", String],
    onDemand: [{}],
    onEvents: [{}],
    fixedStep: [1, {}],
    animationFrames: [{}],
    runAsync: [echo, numbers(), {}],
    toTransformStream: [echo, {}],
    useProgram: [echo],
  }),
)("%s refuses an extra argument", (name, args) => {
  expect(() => ({ ...host, useProgram })[name](...args, {})).toThrow(
    `${name}() takes at most ${args.length} argument`,
  );
});

test.each([
  ["connect", (options) => host.connect(echo, { ...endpoints, ...options })],
  ["runAsync", (options) => host.runAsync(echo, numbers(), options)],
  ["toTransformStream", (options) => host.toTransformStream(echo, options)],
])("%s names itself when its engine is unknown", (name, begin) => {
  expect(() => begin({ engine: "fast" })).toThrow(
    `${name}() expects the engine "compiled", "portable" or "reference", but got "fast"`,
  );
});
