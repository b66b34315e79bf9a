// @vitest-environment happy-dom
// The ticks of `useMachine`: inputs, sends, timers, sinks and drivers.
import { arr, clock, eventInput, output, proc, program, resources, start } from "molholes";
import { animationFrames, fixedStep, onEvents } from "molholes/host";
import { useMachine } from "molholes/react";
import { automaton, wakeIn } from "molholes/signals";
import { act, useState } from "react";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { modes, mount, mountMachine, perform, setUpReact, toast, tracer, wait } from "../helpers/react.js";
import { range } from "../helpers/run.js";

setUpReact();

const io = resources({ dt: clock(), go: eventInput(), text: output() });
const through = (term) => program(io, proc().from(io.go).pipe(term).to(io.text));
const steps = program(io, proc().read(io.go).read(io.dt).write(io.text, "dt"));

describe.each(modes)("%s StrictMode", (_, Mode) => {
  async function mountTracer(options?) {
    const ticks = [];
    const sinks = { tick: (tick) => ticks.push(tick) };
    return Object.assign(
      await mountMachine(Mode, { program: tracer, inputs: { level: 1 }, sinks, ...options }),
      {
        ticks,
      },
    );
  }

  async function mountHeard(program, options?) {
    const heard = [];
    const sinks = { text: (text) => heard.push(text) };
    return Object.assign(await mountMachine(Mode, { program, sinks, ...options }), { heard });
  }

  test("a timer fires on time, and unmounting releases it", async () => {
    const view = await mountMachine(Mode, { program: toast, inputs: { duration: 3 } });
    await wait(10_000);
    await perform(() => view.send({ show: "saved" }));
    await wait(2999);
    expect(view.text()).toBe("saved");
    await wait(1);
    expect([view.text(), vi.getTimerCount()]).toEqual(["hidden", 0]);
    await perform(() => view.send({ show: "again" }));
    expect(vi.getTimerCount()).toBe(1);
    await view.unmount();
    expect(vi.getTimerCount()).toBe(0);
  });

  test("a transition gets its follow-up tick", async () => {
    const relay = automaton()
      .mode("a")
      .when(({ arg }) => arg, "b")
      .mode("b")
      .if(() => true, "c")
      .mode("c")
      .start("a");
    const view = await mountHeard(through(relay.pipe(arr(({ mode }) => mode))));
    await perform(() => view.send({ go: true }));
    expect([view.text(), view.heard.slice(0, 3)]).toEqual(["c", ["a", "b", "c"]]);
  });

  test("each send and each change of inputs is one tick, in order", async () => {
    const view = await mountTracer();
    const { send, snapshot } = view;
    const reused = { key: "a" };
    await perform(() => [send(reused), send(reused), send(Object.assign(reused, { key: "b" }))]);
    await view.update({ inputs: { level: 2 } });
    await perform(() => send({ key: "c" }));
    expect(view.ticks).toEqual([[1], [1, "a"], [1, "a"], [1, "b"], [2], [2, "c"]].map(([a, b]) => [a, b]));
    expect([view.text(), view.send, view.snapshot]).toEqual(["aabc", send, snapshot]);
  });

  test("inputs are compared by value", async () => {
    const level = (day) => ({ at: new Date(day), list: [NaN] });
    const view = await mountTracer({ inputs: { level: level(1) } });
    for (const day of [1, 1, 2, 2]) await view.update({ inputs: { level: level(day) } });
    expect(view.ticks.map(([seen]) => seen)).toEqual([level(1), level(2)]);
  });

  test("a send shows, and reaches its sinks, within a synchronous act", async () => {
    const view = await mountHeard(tracer, { inputs: { level: 1 } });
    void act(() => view.send({ key: "a" }));
    expect(view.text()).toBe("a");
    void act(() => view.send({}));
    expect(view.heard).toEqual(["", "a", "a"]);
  });

  test("a tick that changes no output causes no render", async () => {
    const view = await mountMachine(Mode, { program: through(arr(() => "same")), driver: fixedStep(0.1) });
    const { renders, outputs } = view;
    await perform(() => view.send({ go: true }));
    await wait(1000);
    expect(view.renders).toBe(renders);
    expect(view.outputs).toBe(outputs);
  });

  test("the sinks of the latest render are called, and new ones cause no tick", async () => {
    const [heard, view] = [[], {}];
    await mount(Mode, () => {
      const [name, setName] = useState("old");
      const sinks = { text: (text) => heard.push(name + text) };
      Object.assign(view, { setName, send: useMachine(tracer, { inputs: { level: 1 }, sinks })[1] });
      return null;
    });
    await perform(() => view.setName("new"));
    await perform(() => view.send({ key: "1" }));
    expect(heard).toEqual(["old", "new1"]);
  });

  test("a sink's send is ticked after all sinks have heard of this tick", async () => {
    const log = [];
    const sinks = {
      tick: ([, key]) => (log.push(`tick ${key}`), key === "a" && view.send({ key: "b" })),
      text: (text) => log.push(`text ${text}`),
    };
    const view = await mountTracer({ sinks });
    await perform(() => view.send({ key: "a" }));
    expect(log.slice(2)).toEqual(["tick a", "text a", "tick b", "text ab"]);
  });

  test("thousands of sends in one loop all arrive", async () => {
    const view = await mountTracer();
    await perform(() => range(3000).forEach((key) => view.send({ key })));
    await wait(100);
    expect(view.ticks.slice(1).map(([, key]) => key)).toEqual(range(3000));
  });

  test.each([
    ["a sink", (send) => send()],
    ["an async sink", (send) => Promise.resolve().then(send)],
  ])("%s that always sends yields to the event loop", async (_, later) => {
    let ticks = 0;
    const sinks = { tick: ([, key]) => key === "" && ++ticks < 5000 && later(() => view.send({ key: "" })) };
    const view = await mountTracer({ sinks });
    await perform(() => view.send({ key: "" }));
    await view.unmount();
    expect([ticks > 50, ticks < 2000, vi.getTimerCount()]).toEqual([true, true, 0]);
  });

  test("a restless program is paced, and its events are not delayed", async () => {
    const restless = proc()
      .feed("due", wakeIn(), () => 0)
      .returns("arg");
    const view = await mountHeard(through(restless));
    await wait(100);
    view.heard.length = 0;
    await wait(500);
    expect(view.heard).toHaveLength(50);
    act(() => [1, 2].forEach((go) => view.send({ go })));
    expect(view.heard.filter(Boolean)).toEqual([1, 2]);
  });

  test("an inline fixedStep keeps its grid through renders, and takes one send a step", async () => {
    const view = await mountHeard(steps, { driver: fixedStep(0.5) });
    for (const _ of range(5)) {
      await wait(200);
      await view.update({ driver: fixedStep(0.5) });
    }
    expect(view.heard).toEqual([0, 0.5, 0.5]);

    const traced = await mountTracer({ driver: fixedStep(1) });
    for (const level of [2, 3]) await traced.update({ inputs: { level } });
    await perform(() => ["a", "b"].forEach((key) => traced.send({ key })));
    await wait(3000);
    expect(traced.ticks.slice(1)).toEqual([
      [3, undefined],
      [3, "a"],
      [3, "b"],
    ]);
  });

  test("onEvents ticks only for sends", async () => {
    const view = await mountHeard(steps, { driver: onEvents() });
    await wait(2000);
    await perform(() => view.send({ go: true }));
    await wait(2000);
    expect(view.heard).toEqual([0, 2]);
  });

  test("animationFrames ticks on each frame", async () => {
    const frames = new Set();
    vi.stubGlobal("requestAnimationFrame", (callback) => (frames.add(callback), callback));
    vi.stubGlobal("cancelAnimationFrame", (callback) => frames.delete(callback));
    onTestFinished(() => vi.unstubAllGlobals());
    const view = await mountHeard(steps, { driver: animationFrames() });
    for (const now of [100, 116]) {
      const [frame] = frames;
      await perform(() => (frames.delete(frame), frame(now)));
    }
    await view.unmount();
    expect([view.heard, frames.size]).toEqual([[0, 0.016], 0]);
  });

  test("another driver keeps the state, and the time that has passed", async () => {
    const view = await mountMachine(Mode, { program: toast, inputs: { duration: 3 } });
    await perform(() => view.send({ show: "saved" }));
    await wait(2000);
    await view.update({ driver: onEvents({ atLeastEvery: 0.5 }) });
    await wait(999);
    expect(view.text()).toBe("saved");
    await wait(1);
    expect([view.text(), vi.getTimerCount()]).toEqual(["hidden", 1]);
  });

  test("a snapshot resumes here and in start(), and a later one is ignored", async () => {
    const before = await mountTracer();
    await perform(() => before.send({ key: "a" }));
    const snapshot = before.snapshot();
    const later = await mountTracer({ snapshot });
    await perform(() => later.send({ key: "b" }));
    await later.update({ snapshot: start(tracer).snapshot() });
    expect([later.text(), start(tracer, { snapshot }).step({ level: 1 }).text]).toEqual(["ab", "a"]);
  });

  test("a snapshot's timer goes on from its latest tick", async () => {
    const machine = start(toast);
    machine.step({ dt: 0, duration: 3, show: "saved" });
    machine.step({ dt: 2, duration: 3 });
    const view = await mountMachine(Mode, {
      program: toast,
      inputs: { duration: 3 },
      snapshot: machine.snapshot(),
    });
    await wait(999);
    expect(view.text()).toBe("saved");
    await wait(1);
    expect(view.text()).toBe("hidden");
  });
});
