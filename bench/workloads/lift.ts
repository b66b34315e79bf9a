// The lift, at one tick a second, with a call on about every eighth and now and then a stop or an obstruction.
import { createActor, SimulatedClock } from "xstate";
import { lift } from "../../examples/lift.js";
import * as twin from "../lift-xstate.js";
import { onEngines, type Tick, type Workload } from "../workload.js";

type Floor = 0 | 1 | 2 | 3;
type Inputs = { dt: number; call: Floor | undefined; blocked: boolean; stop: boolean };
type Step = (inputs: Inputs) => { floor: number; moving: boolean; open: boolean };

/** The XState lift behind the `step` of ours. `setNow` must make its function the one behind `Date.now`. */
export function twinStep(machine: typeof twin.lift, setNow: (now: () => number) => void): Step {
  const clock = new SimulatedClock();
  setNow(() => clock.now());
  const actor = createActor(machine, { clock }).start();
  return ({ dt, call, blocked, stop }) => {
    // An obstruction comes before the doors' deadline, and any other deadline before the switches.
    const isHeld = blocked && actor.getSnapshot().matches("open");
    if (!isHeld) clock.increment(dt * 1000);
    if (call !== undefined) actor.send({ type: "call", floor: call });
    actor.send({ type: "sense", blocked, stop });
    return twin.outputs(actor.getSnapshot());
  };
}

const driving =
  (step: Step): Tick =>
  (x) => {
    const call = x < 0.125 ? ((Math.floor(x * 4096) % 4) as Floor) : undefined;
    const { floor, moving, open } = step({ dt: 1, call, blocked: x > 0.95, stop: x > 0.5 && x < 0.55 });
    return floor + (moving ? 4 : 0) + (open ? 8 : 0);
  };

function byHand(): Step {
  let [mode, floor, time, calls] = ["idle", 0, 0, [] as number[]];
  return ({ dt, call, blocked, stop }) => {
    if (call !== undefined && !calls.includes(call)) calls.push(call);
    if (mode !== "halted") time += dt;
    if (mode === "moving" && time >= 2) [mode, floor] = ["idle", floor + Math.sign(calls[0]! - floor)];
    else if (mode === "open" && !blocked && time >= 3) mode = "idle";
    if (mode === "idle") {
      time = 0;
      mode = calls[0] === floor ? "open" : calls.length > 0 && !stop ? "moving" : "idle";
    } else if (mode === "open") mode = blocked ? "held" : "open";
    else if (mode === "held") [mode, time] = [blocked ? "held" : "open", 0];
    else mode = stop ? "halted" : "moving";
    const open = mode === "open" || mode === "held";
    if (open) calls = calls.filter((each) => each !== floor);
    return { floor, moving: mode === "moving", open };
  };
}

export const lifts: Workload = {
  "hand-written": () => driving(byHand()),
  ...onEngines(
    () => lift,
    ({ step }) => driving(step),
  ),
  xstate: () => driving(twinStep(twin.lift, (now) => (Date.now = now))),
};
