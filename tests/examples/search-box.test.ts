// @vitest-environment happy-dom
import { fireEvent, render } from "@testing-library/react";
import { createElement, StrictMode } from "react";
import { expect, onTestFinished, test, vi } from "vitest";
import { SearchBox } from "../../examples/search-box/search-box.js";
import { deferred, failure } from "../helpers/hosts.js";
import { perform, setUpReact, wait } from "../helpers/react.js";

setUpReact();

function mountBox() {
  const requests = [];
  function find(query, signal) {
    requests.push({ ...deferred(), query, signal, at: performance.now() });
    return requests.at(-1).promise;
  }
  const page = render(createElement(SearchBox, { find }), { wrapper: StrictMode });
  onTestFinished(page.unmount);
  return {
    ...page,
    requests,
    asked: () => requests.map(({ query, at }) => `${query} at ${at}`),
    type: (value) => fireEvent.change(page.getByRole("textbox"), { target: { value } }),
    shown: () => page.getByRole("search").textContent,
  };
}

test("it makes one request after the typing pauses, and shows the reply", async () => {
  const box = mountBox();
  for (const text of ["m", "mo", "mole"]) {
    box.type(text);
    expect(box.getByRole("textbox").value).toBe(text);
    await wait(200);
  }
  await wait(50);
  expect([box.asked(), box.shown()]).toEqual([["mole at 650"], "Searching…"]);
  await perform(() => box.requests[0].resolve(["molehill"]));
  expect([box.shown(), vi.getTimerCount()]).toEqual(["molehill", 0]);
  box.type("");
  await wait(10_000);
  expect([box.shown(), box.requests.length]).toEqual(["", 1]);
});

test("a slow reply to an earlier query is never shown", async () => {
  const box = mountBox();
  for (const text of ["cat", "dog"]) {
    box.type(text);
    await wait(250);
  }
  const [cat, dog] = box.requests;
  await perform(() => cat.resolve(["kitten"]));
  expect([box.shown(), cat.signal.aborted]).toEqual(["Searching…", true]);
  await perform(() => dog.resolve([]));
  expect(box.shown()).toBe("Nothing was found.");
});

test("failures and timeouts are tried three times in all, and then the user may retry", async () => {
  const box = mountBox();
  box.type("x");
  await wait(250);
  await perform(() => box.requests[0].reject(failure));
  expect(box.shown()).toBe("Trying again…");
  await wait(20_000);
  expect([box.asked(), box.shown()]).toEqual([
    ["x at 250", "x at 1250", "x at 6250"],
    "The search failed.Retry",
  ]);
  fireEvent.click(box.getByRole("button"));
  await perform(() => box.requests[3].resolve(["found"]));
  expect(box.shown()).toBe("found");
});

test("unmounting aborts the request and releases the timeout", async () => {
  const box = mountBox();
  box.type("x");
  await wait(250);
  box.unmount();
  expect([box.requests[0].signal.aborted, vi.getTimerCount()]).toEqual([true, 0]);
});
