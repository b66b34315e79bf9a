// Chooses what is plotted: the outputs, the inputs that matter, and the names that the user picks.
import { byId, darkMode, element } from "./dom.js";
import { createPlot, type Source, type Span } from "./plot.js";
import type { Moment } from "./timeline.js";
import type { InputType } from "./workers/program-type.js";

/** The ticks in view. */
const WINDOW = 600;
/** Keys that come and go would fill the menu without end. */
const MAX_OFFERS = 2000;

const [holder, menu] = [byId("plots"), byId<HTMLSelectElement>("names")];

let plots: ReturnType<typeof createPlot>[] = [];
let inputs: readonly InputType[] = [];
let moment: Moment = { frames: [], cursor: -1, counterexample: undefined };
/** They stay through edits. */
const picked = new Set<string>();
const offered = new Set<string>();

new ResizeObserver(([entry]) => {
  for (const { chart } of plots) chart.setSize({ width: entry!.contentRect.width, height: chart.height });
}).observe(holder);

darkMode.addEventListener("change", () => plots.forEach(({ chart }) => chart.redraw()));

function add(name: string, source: Source): void {
  const remove = () => {
    picked.delete(name);
    plots = plots.filter((other) => other !== plot);
    plot.chart.destroy();
    plot.figure.remove();
    menu.focus();
  };
  const plot = createPlot(name, source, holder.clientWidth, source === "name" ? remove : undefined);
  plots.push(plot);
  holder[source === "name" ? "prepend" : "append"](plot.figure);
}

menu.onchange = () => {
  const name = menu.value;
  menu.selectedIndex = 0;
  if (picked.has(name)) return;
  picked.add(name);
  add(name, "name");
  drawPlots(moment);
};

export function showPlots(outputs: readonly string[], given: readonly InputType[]): void {
  for (const { chart } of plots) chart.destroy();
  holder.replaceChildren();
  [plots, inputs, menu.length, menu.disabled] = [[], given, 1, true];
  offered.clear();
  for (const name of picked) add(name, "name");
  for (const name of outputs) add(name, "output");
  for (const { name } of inputs) add(name, "input");
}

export function clearPlots(): void {
  picked.clear();
  showPlots([], []);
}

/** A mode's or a key's names exist only once it has run, so the menu grows with the ticks. */
function offerNames({ frames, cursor, counterexample }: Moment): void {
  for (const { names } of counterexample && cursor <= 0 ? frames : frames.slice(cursor, cursor + 1))
    for (const name of names.keys())
      if (!offered.has(name) && offered.size < MAX_OFFERS) {
        offered.add(name);
        menu.append(element("option", { value: name }, name));
      }
  menu.disabled = offered.size === 0;
  const reason = frames[cursor]?.unexplained;
  byId("no-names").textContent = reason === undefined ? "" : `Names need a snapshot, but ${reason}`;
}

/** Draws the ticks that lead up to the one on show, or the whole of a counterexample. */
export function drawPlots(next: Moment): void {
  moment = next;
  offerNames(moment);
  const { cursor, counterexample } = moment;
  const isWhole = counterexample !== undefined;
  const frames = isWhole ? moment.frames : moment.frames.slice(Math.max(0, cursor + 1 - WINDOW), cursor + 1);
  const first = frames[0]?.tick ?? 0;
  const span: Span = {
    ticks: frames.map(({ tick }) => tick),
    range: isWhole ? [-0.25, counterexample.ticks.length - 0.75] : [first, first + WINDOW],
    at: isWhole ? cursor : frames.length - 1,
    isWhole,
    loop: counterexample?.loop,
  };
  for (const { name, source, figure, draw } of plots) {
    const values = frames.map((frame) => frame[`${source}s`].get(name));
    const input = source === "input" ? inputs.find((each) => each.name === name) : undefined;
    // The controls show the other inputs, but a counterexample hides the controls.
    figure.hidden = input !== undefined && !isWhole && (input.kind !== "number" || input.isEvent);
    // An input that never changes needs only its reading.
    figure.classList.toggle(
      "flat",
      !!input && isWhole && values.every((each) => each?.text === values[0]?.text),
    );
    if (!figure.hidden) draw(span, values);
  }
}
