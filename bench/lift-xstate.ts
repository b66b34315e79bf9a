// The lift of examples/lift.ts in XState. `call` is a button, and `sense` gives the two switches.
import { assign, setup, type SnapshotFrom } from "xstate";

type Context = { floor: number; calls: number[]; left: number; since: number };
type Events = { type: "call"; floor: 0 | 1 | 2 | 3 } | { type: "sense"; blocked: boolean; stop: boolean };

export const liftWith = (goal: (calls: number[], floor: number) => number | undefined) =>
  setup({
    types: {} as { context: Context; events: Events },
    delays: { travel: (e) => e.context.left },
  }).createMachine({
    context: { floor: 0, calls: [], left: 0, since: 0 },
    initial: "idle",
    on: {
      call: { actions: assign({ calls: (e) => [...new Set(e.context.calls.concat(e.event.floor))] }) },
    },
    states: {
      idle: {
        id: "idle",
        entry: assign({ left: 2000 }),
        on: {
          sense: [
            { guard: (e) => goal(e.context.calls, e.context.floor) === e.context.floor, target: "open" },
            { guard: (e) => e.context.calls.length > 0 && !e.event.stop, target: "moving" },
          ],
        },
      },
      moving: {
        entry: assign({ since: () => Date.now() }),
        exit: assign({ left: (e) => e.context.left + e.context.since - Date.now() }),
        after: {
          travel: {
            target: "idle",
            actions: assign({
              floor: (e) =>
                e.context.floor + Math.sign(goal(e.context.calls, e.context.floor)! - e.context.floor),
            }),
          },
        },
        on: { sense: { guard: (e) => e.event.stop, target: "halted" } },
      },
      halted: { on: { sense: { guard: (e) => !e.event.stop, target: "moving" } } },
      open: {
        entry: assign({ calls: (e) => e.context.calls.filter((floor) => floor !== e.context.floor) }),
        initial: "clear",
        states: {
          clear: {
            after: { 3000: "#idle" },
            on: { sense: { guard: (e) => e.event.blocked, target: "held" } },
          },
          held: { on: { sense: { guard: (e) => !e.event.blocked, target: "clear" } } },
        },
        on: { call: { guard: (e) => e.event.floor === e.context.floor } },
      },
    },
  });

export const lift = liftWith((calls) => calls[0]);

export const outputs = (s: SnapshotFrom<typeof lift>) => ({
  floor: s.context.floor,
  moving: s.matches("moving"),
  open: s.matches("open"),
});
