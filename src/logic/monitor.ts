import type { Codec } from "../dsl/codec.js";
import { accessNode, chain, glueNode, loopNode } from "../dsl/node.js";
import { anyClock } from "../dsl/resources.js";
import { type Term, termOf } from "../dsl/term.js";
import type { Timing } from "../dsl/timing.js";
import type { Wire } from "../dsl/wiring.js";
import type { Formula } from "./formula.js";
import { codecFor, canonicalWatch } from "./stored.js";
import { syntaxOf } from "./syntax.js";
import { type Watch, Watcher } from "./watcher.js";

/**
 * A term that is false on the tick on which the formula fails. For `always(f)` it goes on watching, and is
 * false on each tick on which `f` newly fails for some start. It needs a clock only for windows in seconds.
 * @example proc().from(io.temperature).pipe(monitor(always((degrees) => degrees < 90))).as("ok")
 */
export function monitor<Tick>(formula: Formula<Tick>): Term<Tick, boolean> {
  const syntax = syntaxOf("monitor()", formula);
  const watcher = new Watcher(syntax, true);
  const step = (watch: Watch, tick: unknown, dt: number) => watcher.step(watch, tick, dt);
  const timing: Timing = {
    due: (values, at) => watcher.due(values[at] as Watch),
    canonicalise(values, at) {
      values[at] = canonicalWatch(watcher, values[at] as Watch);
    },
  };
  const body = glueNode(({ call, pair, split }, x) => {
    const [given, before] = split(x) as [Wire, Wire<Watch>];
    const [tick, dt] = syntax.needsClock ? (split(given) as [Wire, Wire<number>]) : [given, call(noTime)];
    const watch = call(step, before, tick, dt);
    return pair(call(isSound, watch), watch);
  });
  const state = { name: "monitor", initial: watcher.initial, codec: codecFor(watcher) as Codec, timing };
  const node = loopNode(state, body);
  return termOf(
    syntax.needsClock ? chain([accessNode("get", anyClock("monitor"), syntax.horizon), node]) : node,
  );
}

const noTime = () => 0;
const isSound = (watch: Watch) => watch.breach === undefined;
