// Helpers for the tests of `useMachine`. They use only what React 18 and 19 both have.
import { clock, eventInput, input, output, proc, program, resources } from "molholes";
import { useMachine } from "molholes/react";
import { automaton } from "molholes/signals";
import { act, Component, createElement, Fragment, StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { afterEach, beforeEach, expect, onTestFinished, vi } from "vitest";

globalThis.IS_REACT_ACT_ENVIRONMENT = true;

export const modes = [
  ["without", Fragment],
  ["with", StrictMode],
];

const toastIo = resources({ dt: clock(), duration: input(), show: eventInput(), text: output() });
const visibility = automaton()
  .when(({ arg }) => arg.show, "shown")
  .mode("hidden")
  .mode("shown")
  .after(({ arg }) => arg.duration, "hidden")
  .start("hidden");

/** Shows a text for `duration` seconds. */
export const toast = program(
  toastIo,
  proc()
    .readAll(toastIo)
    .feed("now", visibility, ({ show, duration }) => ({ show, duration }))
    .write(toastIo.text, ({ now }) => (now.mode === "shown" ? now.payload : "hidden")),
);

const traceIo = resources({ level: input(), key: eventInput(), tick: output(), text: output() });

/** It has no clock. `tick` is the inputs of each tick, and `text` is all the keys so far. */
export const tracer = program(
  traceIo,
  proc()
    .readAll(traceIo)
    .fold("typed", "", (typed, { key }) => {
      if (key instanceof Error) throw key;
      return typed + (key ?? "");
    })
    .write(traceIo.tick, ({ level, key }) => [level, key])
    .write(traceIo.text, "typed"),
);

/** Runs an action, and all that it causes without waiting for a timer. */
export const perform = (action) => act(async () => await action());
export const wait = (milliseconds) => perform(() => vi.advanceTimersByTimeAsync(milliseconds));

/** Fakes time for each test, and fails it if React logs a warning. */
export function setUpReact() {
  beforeEach(() => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
    vi.spyOn(console, "error").mockImplementation(() => {});
  });
  afterEach(() => {
    const logged = vi.mocked(console.error).mock.calls;
    vi.useRealTimers();
    vi.restoreAllMocks();
    expect(logged).toEqual([]);
  });
}

export class Boundary extends Component {
  state = {};
  static getDerivedStateFromError = (error) => ({ error });
  /** React has logged the error by now, which is no warning. */
  componentDidCatch() {
    vi.mocked(console.error).mockClear();
  }
  render() {
    return this.state.error ? `failed: ${this.state.error.message}` : this.props.children;
  }
}

/** Renders `View` inside an error boundary. `update` renders it again with other props. */
export async function mount(Mode, View, props = {}) {
  const container = document.createElement("div");
  const root = createRoot(container);
  const update = (next = props) =>
    perform(() =>
      root.render(createElement(Mode, null, createElement(Boundary, null, createElement(View, next)))),
    );
  const unmount = () => perform(() => root.unmount());
  onTestFinished(unmount);
  await update();
  return { update, unmount, text: () => container.textContent };
}

/** Mounts a component that shows the output `text`. Its props are the options of `useMachine`, and the `program`. */
export async function mountMachine(Mode, props) {
  const view = { renders: 0 };
  function View({ program, ...options }) {
    const [outputs, send, snapshot] = useMachine(program, options);
    Object.assign(view, { outputs, send, snapshot, renders: view.renders + 1 });
    return String(outputs.text);
  }
  const mounted = await mount(Mode, View, props);
  return Object.assign(view, mounted, { update: (changes?) => mounted.update({ ...props, ...changes }) });
}
