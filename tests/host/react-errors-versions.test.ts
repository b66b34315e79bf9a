// @vitest-environment happy-dom
// Where the errors of `useMachine` go.
import { eventInput, output, proc, program, resources } from "molholes";
import { fixedStep } from "molholes/host";
import { useMachine } from "molholes/react";
import { createElement } from "react";
import { renderToString } from "react-dom/server";
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { deferred, fails, failure } from "../helpers/hosts.js";
import { modes, mount, mountMachine, perform, setUpReact, toast, tracer, wait } from "../helpers/react.js";

setUpReact();

const inputs = { duration: 1 };

test.each([
  [[toast], "input 'duration' has no value: add it to the option inputs"],
  [
    [toast, { inputs: { ...inputs, show: "a" } }],
    "input 'show' is an event: pass it to send(), not in inputs",
  ],
  [[toast, { inputs: { ...inputs, dt: 0 } }], "clock 'dt' comes from the driver: remove it"],
  [[toast, { inputs: { ...inputs, colour: 0 } }], "the program has no input 'colour'"],
  [[toast, { inputs: [1] }], "useMachine(), for inputs, expects a record of values, but got an array"],
  [[toast, { inputs, sinks: { txet() {} } }], "sink 'txet' has no output: remove it"],
  [[toast, { inputs, sinks: { text: "log" } }], "the sink for 'text' expects a function"],
  [[toast, { inputs, driver: fixedStep }], "useMachine() expects onDemand(), onEvents(), fixedStep()"],
  [[toast, { inputs, snapshot: {} }], "this is not a whole snapshot"],
  [[toast, inputs], 'useMachine() expects the options inputs, sinks, driver, snapshot, but got "duration"'],
  [[toast, null], "useMachine() expects a record of options"],
  [[toast, { inputs }, []], "useMachine() takes at most 2 arguments"],
  [[proc()], "useMachine() expects a program"],
])("a bad argument is named (%#)", (args, message) => {
  expect(() => renderToString(createElement(() => useMachine(...args)[0].text))).toThrow(message);
});

describe.each(modes)("%s StrictMode", (_, Mode) => {
  test("a bad send throws in the caller, and the machine goes on", async () => {
    const io = resources({ age: eventInput(z.string().regex(/\d/).transform(Number)), text: output() });
    const ages = await mountMachine(Mode, { program: program(io, proc().from(io.age).to(io.text)) });
    const view = await mountMachine(Mode, { program: toast, inputs });
    expect(() => view.send({ duration: 2 })).toThrow(
      "input 'duration' is not an event: pass it in the option inputs",
    );
    expect(() => view.send({ show: "a", shwo: "a" })).toThrow("the program has no input 'shwo'");
    expect(() => view.send("show")).toThrow(
      'send() expects a record of events, such as { press: true }, but got "show"',
    );
    expect(() => ages.send({ age: "old" })).toThrow("input 'age' is invalid");
    await perform(() => ages.send({ age: "7" }));
    expect([view.text(), ages.outputs.text]).toEqual(["hidden", 7]);
  });

  test("a tick that throws reaches the error boundary, after the sinks have heard of earlier ticks", async () => {
    const text = vi.fn();
    const view = await mountMachine(Mode, { program: tracer, inputs: { level: 1 }, sinks: { text } });
    await perform(() => ["a", failure, "b"].forEach((key) => view.send({ key })));
    expect([view.text(), text.mock.calls]).toEqual(["failed: no", [[""], ["a"]]]);
  });

  test.each([
    ["throws", fails],
    ["rejects", () => Promise.reject(failure)],
  ])("a sink that %s on a timer's tick reaches the error boundary, and stops the timers", async (_, sink) => {
    const sinks = { text: () => performance.now() > 0 && sink() };
    const view = await mountMachine(Mode, { program: toast, inputs, sinks, driver: fixedStep(1) });
    await wait(1000);
    expect([view.text(), vi.getTimerCount()]).toEqual(["failed: no", 0]);
  });

  test("a sink that rejects after unmounting is logged", async () => {
    const { promise, reject } = deferred();
    const view = await mountMachine(Mode, { program: toast, inputs, sinks: { text: () => promise } });
    await view.unmount();
    await perform(() => reject(failure));
    expect(vi.mocked(console.error).mock.calls.splice(0)).toEqual([[failure]]);
  });

  test("an input that is never equal to its last value is named as the cause of the loop", async () => {
    const view = await mount(Mode, () => useMachine(tracer, { inputs: { level: () => {} } })[0].text);
    await view.update({});
    expect(view.text()).toContain("useMachine() is given a new value for input 'level' on every render");
  });

  test("an input may change on any number of renders", async () => {
    const view = await mountMachine(Mode, { program: tracer, inputs: { level: 0 } });
    for (let level = 1; level <= 60; level++) await view.update({ inputs: { level } });
    expect(view.outputs.tick).toEqual([60, undefined]);
  });

  test("a program that is built on every render is named as the cause", async () => {
    const io = resources({ text: output() });
    const view = await mount(
      Mode,
      () =>
        useMachine(
          program(
            io,
            proc().write(io.text, () => "a"),
          ),
        )[0].text,
    );
    await view.update({});
    expect(view.text()).toContain("useMachine() is given a new program on every render");
  });
});
