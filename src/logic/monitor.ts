import type { Codec } from "../dsl/codec.js";
import { accessNode, chain, glueNode, loopNode } from "../dsl/node.js";
import { anyClock } from "../dsl/resources.js";
import { type Term, termOf } from "../dsl/term.js";
import type { Timing } from "../dsl/timing.js";
import type { Wire } from "../dsl/wiring.js";
import { refuseExtraArguments } from "../support/arguments.js";
import type { Formula } from "./formula.js";
import { codecFor, canonicalState } from "./stored.js";
import { refuseInside, syntaxOf } from "./syntax.js";
import { type MonitorState, TraceMonitor } from "./trace-monitor.js";

/**
 * A term that is false on the tick on which the formula fails. For `always(f)` it goes on watching, and is
 * false on each tick on which `f` newly fails for some start. It needs a clock only for windows in seconds.
 * @example proc().from(io.temperature).pipe(monitor(always((degrees) => degrees < 90))).as("ok")
 */
export function monitor<Tick>(formula: Formula<Tick>): Term<Tick, boolean> {
  refuseExtraArguments("monitor()", arguments, 1);
  const syntax = syntaxOf("monitor()", formula);
  refuseInside("monitor()", syntax);
  const traceMonitor = new TraceMonitor(syntax, true);
  const step = (state: MonitorState, tick: unknown, dt: number) => traceMonitor.step(state, tick, dt);
  const timing: Timing = {
    due: (values, at) => traceMonitor.due(values[at] as MonitorState),
    canonicalise(values, at) {
      values[at] = canonicalState(traceMonitor, values[at] as MonitorState);
    },
  };
  const body = glueNode(({ call, pair, split }, x) => {
    const [given, before] = split(x) as [Wire, Wire<MonitorState>];
    const [tick, dt] = syntax.needsClock ? (split(given) as [Wire, Wire<number>]) : [given, call(noTime)];
    const state = call(step, before, tick, dt);
    return pair(call(hasNoViolation, state), state);
  });
  const cell = {
    name: "monitor",
    initial: traceMonitor.initial,
    codec: codecFor(traceMonitor) as Codec,
    timing,
  };
  const node = loopNode(cell, body);
  return termOf(
    syntax.needsClock ? chain([accessNode("get", anyClock("monitor"), syntax.horizon), node]) : node,
  );
}

const noTime = () => 0;
const hasNoViolation = (state: MonitorState) => state.violation === undefined;
