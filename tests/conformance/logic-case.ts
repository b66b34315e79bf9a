import { always, check, eventually, monitor, not, verify } from "molholes/logic";
import { build, machineOf } from "../helpers/formulas.js";
import { range, through } from "../helpers/run.js";

function checkMachine({ table, formula, holds }) {
  const result = verify(machineOf(table), build(formula), { inputs: { x: range(table[0].length) } });
  if (result.verdict !== (holds ? "proved" : "refuted"))
    throw new Error(`it should ${holds ? "hold" : "not hold"}, but verify says: ${result.report}`);
}

/** `check` reads from the start for each tick, so on a long trace it is asked about this many. */
const SAMPLES = 200;

/** `verdicts` has the formula's value at each tick, or "-". `trace` has a string of bits for each field. */
function checkTrace({ formula, trace, verdicts }) {
  const fields = Object.entries<string>(trace);
  const ticks = range(fields[0][1].length).map((tick) =>
    Object.fromEntries(fields.map(([name, bits]) => [name, bits[tick] === "1"])),
  );
  const f = build(formula);
  const stride = Math.ceil(verdicts.length / SAMPLES);
  for (const [tick, verdict] of [...verdicts].entries()) {
    if (verdict === "-") continue;
    const isSampled = tick % stride === 0 || tick >= verdicts.length - 20;
    // A formula that does not look back means the same on the rest of the trace.
    const looksBack = /previously|once|historically|since/.test(JSON.stringify(formula));
    if (looksBack && !isSampled) continue;
    const from = looksBack ? 0 : tick;
    const at = (g) => check(eventually(g, { ticks: [tick - from, tick - from] }), rest(ticks, from)).verdict;
    const [right, wrong] = verdict === "1" ? [at(f), at(not(f))] : [at(not(f)), at(f)];
    if (right !== "holds" || wrong !== "fails")
      throw new Error(`at tick ${tick} it should be ${verdict}, but check says that this ${right}`);
  }
  if (/next|eventually|always|until/.test(JSON.stringify(formula))) return;
  // With nothing to wait for, a monitor gives the value at every tick.
  const tick = through(monitor(always(f)), ticks).findIndex(
    (ok, index) => verdicts[index] === (ok ? "0" : "1"),
  );
  if (tick >= 0) throw new Error(`at tick ${tick} it should be ${verdicts[tick]}, but the monitor disagrees`);
}

function* rest(ticks, from) {
  for (let tick = from; tick < ticks.length; tick++) yield ticks[tick];
}

export function checkCase(json) {
  if (json?.table) return checkMachine(json);
  if (json?.trace && /[01]/.test(json.verdicts)) return checkTrace(json);
  throw new Error("a case has a table, or a trace with verdicts");
}
