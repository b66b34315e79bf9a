// @vitest-environment happy-dom
// Runs on React 18 as well as 19, so it keeps to what both have.
import { scan } from "molholes";
import { useProgram } from "molholes/react";
import {
  act,
  createElement,
  Fragment,
  lazy,
  startTransition,
  StrictMode,
  Suspense,
  useMemo,
  useState,
  version,
} from "react";
import { createRoot } from "react-dom/client";
import { renderToString } from "react-dom/server";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { deferred } from "../helpers/hosts.js";
import { around } from "../helpers/run.js";

globalThis.IS_REACT_ACT_ENVIRONMENT = true;

const joined = (prefix) => around(scan(prefix, (text, x) => text + x));
const [a, b] = [joined("a:"), joined("b:")];
const settle = (action) => act(() => Promise.resolve(void action()));

test("it is the React that this run is meant for", () => {
  expect(version.split(".")[0]).toBe(process.env.REACT_MAJOR ?? "19");
});

test("it renders on a server", () => {
  expect(renderToString(createElement(() => useProgram(a)[0]?.y ?? "no tick yet"))).toBe("no tick yet");
});

describe.each([
  ["without", Fragment],
  ["with", StrictMode],
])("%s StrictMode", (_, Mode) => {
  /** `slowly` runs an action in a transition that stays pending until `load`. */
  async function mount(useChosen = (program) => program) {
    const { promise, resolve } = deferred();
    const Slow = lazy(() => promise);
    const container = document.createElement("div");
    const view = {
      text: () => container.textContent,
      slowly: (action) => settle(() => startTransition(() => (action(), view.show(true)))),
      load: () => settle(() => resolve({ default: () => null })),
      tick: (x) => settle(() => view.step({ x })),
      use: (program) => settle(() => view.choose(program)),
    };
    function View() {
      const [[program, choose], [isShown, show]] = [useState(a), useState(false)];
      const [outputs, step] = useProgram(useChosen(program));
      // Only a render that is on screen hands out its functions.
      const ref = (node) => void Object.assign(view, node && { step, show, choose });
      return createElement(
        Suspense,
        null,
        createElement("p", { ref }, outputs?.y ?? "none"),
        isShown && createElement(Slow),
      );
    }
    await settle(() => createRoot(container).render(createElement(Mode, null, createElement(View))));
    return view;
  }

  test("each step counts once, and a program that comes back starts afresh", async () => {
    const view = await mount();
    const { step } = view;
    await settle(() => ["1", "2"].forEach((x) => step({ x })));
    expect([view.text(), view.step]).toEqual(["a:12", step]);
    await view.use(b);
    await view.use(a);
    await settle(() => step({ x: "stale" }));
    expect(view.text()).toBe("none");
    await view.tick("3");
    expect(view.text()).toBe("a:3");
  });

  test("a transition's tick is replayed in order around an urgent one", async () => {
    const view = await mount();
    await view.slowly(() => view.step({ x: "1" }));
    await view.tick("2");
    expect(view.text()).toBe("a:2");
    await view.load();
    expect(view.text()).toBe("a:12");
  });

  test.each([
    ["another program", [b], "b:"],
    ["the same program anew", [b, a], "a:"],
  ])("the ticks of %s survive a transition of the old one", async (_, programs, prefix) => {
    const view = await mount();
    await view.slowly(() => view.step({ x: "old" }));
    for (const program of programs) await view.use(program);
    for (const x of "12") await view.tick(x);
    expect(view.text()).toBe(`${prefix}12`);
    await view.load();
    expect(view.text()).toBe(`${prefix}12`);
  });

  test("a program runs on while its successor waits in a transition, which may be called off", async () => {
    const view = await mount();
    await view.tick("1");
    await view.slowly(() => view.choose(b));
    await view.tick("2");
    expect(view.text()).toBe("a:12");
    await view.use(a);
    await view.load();
    await view.tick("3");
    expect(view.text()).toBe("a:123");
  });

  test("a program from useMemo may change any number of times", async () => {
    const view = await mount((prefix) =>
      useMemo(() => joined(typeof prefix === "number" ? `${prefix}:` : ""), [prefix]),
    );
    for (let n = 0; n <= 30; n++) await view.use(n);
    await view.tick("x");
    expect(view.text()).toBe("30:x");
  });

  test("a program that is built on every render is named as the cause", async () => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    const run = async () => (await mount(() => joined(""))).tick("x");
    await expect(run()).rejects.toThrow("useProgram() is given a new program on every render");
  });
});
