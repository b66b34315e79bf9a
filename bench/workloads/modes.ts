// A charger of four modes, which switches about every third tick and carries its level as a payload.
import { arr, proc, scan } from "molholes";
import { automaton, goToNextTick, goTo, modes } from "molholes/signals";
import { assign, createActor, setup } from "xstate";
import { onEngines, type Workload } from "../workload.js";
import { between } from "./chain.js";

const order = ["idle", "charging", "holding", "draining"] as const;
const rates = { idle: 0, charging: 1, holding: -0.01, draining: -1 };
const after = (name: (typeof order)[number]) => order[(order.indexOf(name) + 1) % order.length]!;
const LEAVE = 0.67;

function mode(name: (typeof order)[number]) {
  const [rate, next] = [rates[name], after(name)];
  return proc<[number, number]>()
    .feed(
      "gained",
      scan(0, (gained, x) => gained + rate * x),
      ({ arg }) => arg[0],
    )
    .returns(({ arg, gained }) => [
      arg[1] + gained,
      arg[0] > LEAVE ? goToNextTick(next, arg[1] + gained) : undefined,
    ]);
}

export const charger: Workload = {
  "hand-written": () => {
    const [state, list] = [{ index: 0, level: 0 }, order.map((name) => rates[name])];
    return (x) => {
      state.level += list[state.index]! * x;
      if (x > LEAVE) state.index = (state.index + 1) % list.length;
      return state.level;
    };
  },
  ...onEngines(
    () =>
      between(
        modes(goTo("idle", 0), {
          idle: mode("idle"),
          charging: mode("charging"),
          holding: mode("holding"),
          draining: mode("draining"),
        }),
      ),
    ({ step }) =>
      (x) =>
        step({ x }).y,
  ),
  xstate: () => {
    type Context = { level: number };
    type Sample = { type: "sample"; x: number };
    const base = setup({
      types: {} as { context: Context; events: Sample },
      guards: { leaves: ({ event }) => event.x > LEAVE },
      actions: {
        add: assign({ level: ({ context, event }, rate: number) => context.level + rate * event.x }),
      },
    });
    const state = (name: (typeof order)[number]) => {
      const actions = { type: "add", params: rates[name] } as const;
      return { on: { sample: [{ guard: "leaves", target: after(name), actions }, { actions }] } } as const;
    };
    const states = Object.fromEntries(order.map((name) => [name, state(name)]));
    const actor = createActor(base.createMachine({ context: { level: 0 }, initial: "idle", states })).start();
    return (x) => (actor.send({ type: "sample", x }), actor.getSnapshot().context.level);
  },
};

/** The same charger as an automaton, where a mode also runs on the tick that enters it. */
export const automatonCharger: Workload = {
  "hand-written": () => {
    const [state, list] = [{ index: 0, level: 0 }, order.map((name) => rates[name])];
    return (x) => {
      state.level += list[state.index]! * x;
      if (x > LEAVE) {
        state.index = (state.index + 1) % list.length;
        state.level += list[state.index]! * x;
      }
      return state.level;
    };
  },
  ...onEngines(
    () => {
      const gain = (rate: number) => scan(0, (gained, x) => gained + rate * x);
      const leaves = (e: { arg: number }) => e.arg > LEAVE;
      const level = (e: { payload: number; gained: number }) => e.payload + e.gained;
      const machine = automaton<number, Record<(typeof order)[number], number>>()
        .mode("idle", (m) => m.feed("gained", gain(rates.idle), "arg"))
        .if(leaves, "charging", level)
        .mode("charging", (m) => m.feed("gained", gain(rates.charging), "arg"))
        .if(leaves, "holding", level)
        .mode("holding", (m) => m.feed("gained", gain(rates.holding), "arg"))
        .if(leaves, "draining", level)
        .mode("draining", (m) => m.feed("gained", gain(rates.draining), "arg"))
        .if(leaves, "idle", level)
        .start("idle", 0);
      return between(machine.pipe(arr((now) => now.payload + now.gained)));
    },
    ({ step }) =>
      (x) =>
        step({ x }).y,
  ),
};
