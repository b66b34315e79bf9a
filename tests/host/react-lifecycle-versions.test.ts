// @vitest-environment happy-dom
// `useMachine` through React's life cycle: effects, Suspense, Activity, unmounting, servers and hydration.
import { useMachine } from "molholes/react";
import * as React from "react";
import { hydrateRoot } from "react-dom/client";
import { renderToString } from "react-dom/server";
import { describe, expect, test, vi } from "vitest";
import { deferred } from "../helpers/hosts.js";
import { modes, mount, mountMachine, perform, setUpReact, toast, tracer, wait } from "../helpers/react.js";

const { Activity, createElement: h, lazy, startTransition, Suspense, useRef, useState } = React;

setUpReact();

/** A component that suspends until `load` is called. */
function slowComponent() {
  const { promise, resolve } = deferred();
  return { Slow: lazy(() => promise), load: () => perform(() => resolve({ default: () => null })) };
}

describe.each(modes)("%s StrictMode", (_, Mode) => {
  test("a server renders the first tick and runs nothing, and hydration goes on from it", async () => {
    const heard = [];
    function Toast() {
      const sinks = { text: (text) => heard.push(text) };
      const [{ text }, send] = useMachine(toast, { inputs: { duration: 1 }, sinks });
      return h("button", { onClick: () => send({ show: "saved" }) }, text);
    }
    const app = h(Mode, null, h(Toast));
    const container = document.createElement("div");
    container.innerHTML = renderToString(app);
    await wait(0);
    expect([container.innerHTML, heard, vi.getTimerCount()]).toEqual(["<button>hidden</button>", [], 0]);

    const [button, onRecoverableError] = [container.firstChild, vi.fn()];
    await perform(() => hydrateRoot(container, app, { onRecoverableError }));
    expect([heard, onRecoverableError.mock.calls]).toEqual([["hidden"], []]);
    await perform(() => button.click());
    expect(button.textContent).toBe("saved");
    await wait(1000);
    expect(button.textContent).toBe("hidden");
  });

  test.each(["useEffect", "useLayoutEffect"])(
    "a child's %s may send, and sees that render's inputs",
    async (hook) => {
      const ticks = [];
      function Child({ send, level }) {
        const sent = useRef();
        React[hook](() => {
          if (sent.current !== level) send({ key: "k" });
          sent.current = level;
        });
        return null;
      }
      function Parent({ level }) {
        const [, send] = useMachine(tracer, {
          inputs: { level },
          sinks: { tick: (tick) => ticks.push(tick.join("")) },
        });
        return h(Child, { send, level });
      }
      const view = await mount(Mode, Parent, { level: 1 });
      await view.update({ level: 2 });
      expect(ticks).toEqual(["1", "1k", "2", "2k"]);
    },
  );

  test("no sink is called during a render, even one that sends", async () => {
    let [isRendering, sendOnce] = [false, false];
    const heard = [];
    const view = await mount(Mode, () => {
      isRendering = true;
      const sinks = { text: (text) => heard.push([text, isRendering]) };
      const [, send] = useMachine(tracer, { inputs: { level: 1 }, sinks });
      if (sendOnce) send({ key: "a" });
      sendOnce = isRendering = false;
      return null;
    });
    sendOnce = true;
    await view.update({});
    expect(heard).toEqual([
      ["", false],
      ["a", false],
    ]);
    // React warns of the update during a render.
    vi.mocked(console.error).mockClear();
  });

  test("a send just before unmounting reaches the sinks, and one after it does nothing", async () => {
    const heard = [];
    const sinks = { text: (text) => heard.push(text) };
    const view = await mountMachine(Mode, { program: tracer, inputs: { level: 1 }, sinks });
    await perform(() => (view.send({ key: "a" }), view.unmount()));
    view.send({ key: "b" });
    await wait(1000);
    expect([heard, view.snapshot().state]).toEqual([["", "a"], { typed: "a" }]);
  });

  test("a first render that suspends starts nothing until it is shown", async () => {
    const [{ Slow, load }, text] = [slowComponent(), vi.fn()];
    function View() {
      useMachine(tracer, { inputs: { level: 1 }, sinks: { text } });
      return h(Slow);
    }
    await mount(Mode, () => h(Suspense, null, h(View)));
    expect(text).not.toHaveBeenCalled();
    await load();
    expect(text.mock.calls).toEqual([[""]]);
  });

  test("timers and sinks go on while a fallback is showing", async () => {
    const [{ Slow }, heard, hook] = [slowComponent(), [], {}];
    function View() {
      const [{ text }, send] = useMachine(toast, {
        inputs: { duration: 1 },
        sinks: { text: (t) => heard.push(t) },
      });
      hook.send = send;
      return text === "slow" ? h(Slow) : text;
    }
    const view = await mount(Mode, () => h(Suspense, { fallback: "loading" }, h(View)));
    await perform(() => hook.send({ show: "slow" }));
    expect([view.text(), heard.at(-1)]).toEqual(["loading", "slow"]);
    await wait(2000);
    expect(view.text()).toBe("hidden");
  });

  test("the inputs, sinks and program of a render that is discarded are never used", async () => {
    const [{ Slow }, ticks, hook] = [slowComponent(), [], {}];
    function View() {
      const [[program, level], choose] = useState([tracer, 1]);
      const sinks = program === tracer ? { tick: (tick) => ticks.push(`${level}:${tick.join("")}`) } : {};
      const [, send] = useMachine(program, {
        inputs: program === tracer ? { level } : { duration: 1 },
        sinks,
      });
      React.useEffect(() => void Object.assign(hook, { send, choose }));
      return level > 1 && h(Slow);
    }
    await mount(Mode, () => h(Suspense, null, h(View)));
    for (const program of [tracer, toast]) {
      await perform(() => startTransition(() => hook.choose([program, 2])));
      await perform(() => hook.send({ key: "a" }));
      await perform(() => hook.choose([tracer, 1]));
    }
    expect(ticks).toEqual(["1:1", "1:1a", "1:1a"]);
  });

  test("another program starts afresh, releases the old timers, and ignores the old send", async () => {
    const view = await mountMachine(Mode, { program: toast, inputs: { duration: 9 } });
    const { send } = view;
    await perform(() => send({ show: "old" }));
    await view.update({ program: tracer, inputs: { level: 1 } });
    await perform(() => view.send({ key: "new" }));
    expect([view.text(), vi.getTimerCount()]).toEqual(["new", 0]);
    await view.update();
    await perform(() => send({ show: "stale" }));
    expect(view.text()).toBe("hidden");
  });

  test.runIf(Activity)("a hidden Activity pauses the timers, and keeps what is sent meanwhile", async () => {
    const [ticks, hook] = [[], {}];
    function View() {
      [hook.outputs, hook.show] = useMachine(toast, { inputs: { duration: 3 } });
      [, hook.type] = useMachine(tracer, {
        inputs: { level: 1 },
        sinks: { text: (text) => ticks.push(text) },
      });
      return null;
    }
    const view = await mount(Mode, ({ mode }) => h(Activity, { mode }, h(View)), { mode: "visible" });
    await perform(() => hook.show({ show: "saved" }));
    await wait(2000);
    await view.update({ mode: "hidden" });
    await perform(() => hook.type({ key: "reply" }));
    expect([vi.getTimerCount(), ticks]).toEqual([0, [""]]);
    await wait(60_000);
    await view.update({ mode: "visible" });
    await wait(999);
    expect([hook.outputs.text, ticks]).toEqual(["saved", ["", "reply"]]);
    await wait(1);
    expect(hook.outputs.text).toBe("hidden");
  });
});
