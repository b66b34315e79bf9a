// The machine behind `useMachine`, as an external store. Creating one runs the first tick and has no other effect,
// so React may discard it. Everything else happens in effects, event handlers and timers.
import type { ProgramValue } from "../../dsl/program.js";
import { type Machine, start } from "../../runtime/machine.js";
import type { Snapshot } from "../../runtime/snapshot.js";
import { throwUsageError } from "../../support/arguments.js";
import type { Values } from "../../support/values.js";
import { isThenable } from "../duck-typing.js";
import { defer } from "../event-loop.js";
import type { TickTarget } from "../scheduler.js";
import { createTimeSlice } from "../time-slice.js";
import { createInputQueue } from "./input-queue.js";
import { createOutbox } from "./outbox.js";
import { type Session, startSession } from "./session.js";
import { eventsOf, type Settings } from "./settings.js";

/** What a component renders. A new object causes a render. */
interface View {
  readonly outputs: Values;
  readonly failure?: { readonly error: unknown };
}

/** This lets 1,000 sends in a row tick at once. More suggest an endless loop through a sink, which must yield. */
const SEND_COST = 0.1;

/** React gives up after 50 nested updates, with a message that does not name the input. */
const MAX_INPUT_LOOPS = 40;

const throwUnstableInput = (name: string) =>
  throwUsageError(
    `useMachine() is given a new value for input '${name}' on every render: build it outside the component, or in useMemo`,
  );

const haveSameValues = (a: Values, b: Values) => Object.keys(a).every((name) => Object.is(a[name], b[name]));

export function createStore(program: ProgramValue, settings: Settings, snapshot: Snapshot | undefined) {
  // The portable engine starts without compiling, and is allowed under any Content-Security-Policy.
  const machine: Machine<Values, Values> = start(program as never, { engine: "portable", snapshot });
  const clock = program.inputs.find((ref) => ref.kind === "clock")?.name;
  const step = (inputs: Values, dt: number) =>
    machine.step(clock === undefined ? inputs : { ...inputs, [clock]: dt });

  const firstView: View = { outputs: step(settings.inputs, 0) };
  const queue = createInputQueue(settings.inputs);
  const outbox = createOutbox(() => settings.sinks, attempt);
  outbox.add(firstView.outputs);

  const listeners = new Set<() => void>();
  let view = firstView;
  let session: Session | undefined;
  let sendSlice = createTimeSlice();
  let [isUnmounted, isSending, hadNewInput] = [false, false, false];
  let [unseenSeconds, inputLoops] = [0, 0];
  let changedInput: string | undefined;

  function publish(next: View) {
    view = next;
    for (const listener of listeners) listener();
  }

  function fail(error: unknown) {
    // No error boundary can be told of this one.
    if (isUnmounted || view.failure) return console.error(error);
    publish({ outputs: view.outputs, failure: { error } });
  }

  /** Runs the user's code. An error, now or from its promise, is thrown by the next render. */
  function attempt(action: () => unknown) {
    try {
      const result = action();
      if (isThenable(result)) Promise.resolve(result).catch(fail);
    } catch (error) {
      fail(error);
    }
  }

  function tick(dt: number) {
    hadNewInput = queue.hasPending();
    const outputs = step(queue.take(), dt);
    outbox.add(outputs);
    if (!haveSameValues(outputs, view.outputs)) publish({ outputs });
    // The sinks of a send are called after the render that it causes, so it must cause one.
    else if (isSending && settings.sinks.length > 0) publish({ ...view });
    if (!isSending) outbox.deliver();
  }

  const target: TickTarget = {
    tick: (dt) => attempt(() => tick(dt)),
    dropTime: (seconds) => attempt(() => settings.driver.options.onDroppedTime?.(seconds)),
    dueIn() {
      let seconds = Infinity;
      attempt(() => (seconds = machine.dueIn()));
      return seconds;
    },
    hasFeeds: true,
    hasPendingInput: queue.hasPending,
    hadNewInput: () => hadNewInput,
    onIdle() {},
    isStopped: () => isUnmounted || view.failure !== undefined,
  };

  const mayTickNow = () => !outbox.isDelivering() && !sendSlice.isExhausted();

  /** The fallback for work that a render's effects do sooner, if a render comes. */
  function catchUp() {
    if (!session) return;
    outbox.deliver();
    if (queue.hasPending()) session?.wake();
  }

  /**
   * The tick runs at once, so that a controlled input keeps its caret. Its sinks wait until `send` has returned,
   * since `send` cannot tell whether React is rendering.
   */
  function send(given: unknown): void {
    const events = eventsOf(program, given);
    if (target.isStopped()) return;
    queue.addEvents(events);
    if (session && !isSending && mayTickNow()) {
      sendSlice.spend(SEND_COST);
      isSending = true;
      if (session.isYielding?.()) session.forceTick!();
      else session.flush?.();
      isSending = false;
    }
    defer(catchUp);
  }

  return {
    send,
    snapshot: machine.snapshot,
    getView: () => view,
    getFirstView: () => firstView,
    subscribe: (listener: () => void) => {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },

    /** Marks the component as mounted, and gives the function that marks it as gone. */
    mount: () => {
      isUnmounted = false;
      return () => void (isUnmounted = true);
    },

    /** Takes the settings of a render that is being committed. It must not tick, since React forbids updates then. */
    commit: (next: Settings) => {
      settings = next;
      changedInput = queue.setPlain(next.inputs);
      if (changedInput !== undefined) defer(catchUp);
    },

    /** Starts the driver, and gives the function that stops it. */
    run: () => {
      const own = startSession(settings.driver, target, outbox.deliver, unseenSeconds);
      [session, sendSlice] = [own, createTimeSlice()];
      // A sink's promise may have failed while the component was hidden, and not subscribed.
      publish(view);
      own.wake();
      own.flush?.();
      return () => {
        session = undefined;
        unseenSeconds = own.stop();
        sendSlice.stop();
        outbox.deliver();
      };
    },

    /** Called after each commit, to give its sinks and its changed inputs their turn. */
    afterCommit: () => {
      outbox.deliver();
      const before = view;
      if (queue.hasPending() && mayTickNow()) session?.flush?.();
      inputLoops = changedInput !== undefined && view !== before ? inputLoops + 1 : 0;
      if (inputLoops === MAX_INPUT_LOOPS) attempt(() => throwUnstableInput(changedInput!));
    },
  };
}
