// @vitest-environment happy-dom
import { act, render, renderHook } from "@testing-library/react";
import { scan } from "molholes";
import { useProgram } from "molholes/react";
import { createElement, startTransition, StrictMode, Suspense, use } from "react";
import { renderToString } from "react-dom/server";
import { expect, test } from "vitest";
import { around } from "../helpers/run.js";

globalThis.IS_REACT_ACT_ENVIRONMENT = true;

const joined = around(scan("", (text, x) => text + x));
const mount = () =>
  renderHook(({ program }) => useProgram(program), {
    wrapper: StrictMode,
    initialProps: { program: joined },
  });

test("under StrictMode each step counts once, and the function is stable", () => {
  const { result } = mount();
  const [before, step] = result.current;
  const reused = { x: "a" };
  act(() => {
    step(reused);
    step(Object.assign(reused, { x: "b" }));
  });
  act(() => step({ x: "c" }));
  expect([before, ...result.current]).toEqual([undefined, { y: "abc" }, step]);
  expect(() => step({})).toThrow("input 'x' is missing");
});

test("another program starts afresh, and the old function no longer steps", () => {
  const { result, rerender } = mount();
  const [, old] = result.current;
  act(() => old({ x: "a" }));
  rerender({ program: around(scan("new ", (text, x) => text + x)) });
  act(() => old({ x: "b" }));
  expect(result.current[0]).toBeUndefined();
  act(() => result.current[1]({ x: "c" }));
  expect(result.current[0]).toEqual({ y: "new c" });
});

test("a suspended transition shows nothing early, and is replayed in order around an urgent step", async () => {
  let [step, release] = [];
  const gate = new Promise((resolve) => (release = resolve));
  function View() {
    const [outputs, run] = useProgram(joined);
    step = run;
    if (outputs?.y.includes("slow")) use(gate);
    return outputs?.y ?? "";
  }
  const { container } = render(
    createElement(StrictMode, null, createElement(Suspense, { fallback: "wait" }, createElement(View))),
  );
  await act(() => Promise.resolve(startTransition(() => step({ x: "slow " }))));
  await act(() => Promise.resolve(step({ x: "urgent" })));
  expect(container.textContent).toBe("urgent");
  await act(() => Promise.resolve(release()));
  expect(container.textContent).toBe("slow urgent");
});

test("it renders on a server", () => {
  expect(renderToString(createElement(() => useProgram(joined)[0]?.y ?? "no tick yet"))).toBe("no tick yet");
});
