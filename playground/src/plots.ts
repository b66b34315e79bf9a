import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import { byId, colour, darkMode, element } from "./dom.js";
import type { Frame } from "./timeline.js";

/** The ticks in view. */
const WINDOW = 600;
const HEIGHT = 96;

type Level = number | boolean | string | undefined;

const palette = new Map<string, string>();
const paint = (name: string) => () => palette.get(name) ?? palette.set(name, colour(name)).get(name)!;

/** One signal over time. Booleans and strings are drawn as steps between named levels. */
function createPlot(name: string, isInput: boolean) {
  const reading = element("code", { className: "reading" });
  const caption = element("figcaption", {}, element("code", {}, isInput ? `${name} (input)` : name), reading);
  const figure = element("figure", { className: isInput ? "input" : "output" }, caption);
  figure.dataset.name = name;
  byId("plots").append(figure);

  let names: string[] = [];
  const [line, steps] = [uPlot.paths.linear!(), uPlot.paths.stepped!({ align: 1 })];
  const axis = {
    stroke: paint("faint"),
    grid: { stroke: paint("line"), width: 1 },
    ticks: { show: false },
    font: "11px system-ui, sans-serif",
  };
  const options: uPlot.Options = {
    width: figure.clientWidth,
    height: HEIGHT,
    legend: { show: false },
    cursor: { show: false },
    padding: [8, 14, 0, 0],
    scales: {
      x: { time: false, range: (_, min) => [min ?? 0, (min ?? 0) + WINDOW] },
      y: {
        range: (_, min, max) =>
          names.length > 0 ? [-0.2, names.length - 0.8] : uPlot.rangeNum(min ?? 0, max ?? 1, 0.1, true),
      },
    },
    axes: [
      { ...axis, size: 22 },
      {
        ...axis,
        size: 58,
        space: 20,
        filter: (_, splits) => splits,
        values: (_, splits) =>
          splits.map((split) =>
            names.length > 0 ? (names[split]?.slice(0, 9) ?? "") : String(Number(split.toPrecision(4))),
          ),
        incrs: () =>
          names.length > 0
            ? [1, 2, 5, 10, 50, 500]
            : Array.from({ length: 90 }, (_, i) => Number(`${[1, 2, 5][i % 3]}e${Math.floor(i / 3) - 15}`)),
      },
    ],
    series: [
      {},
      {
        stroke: paint(isInput ? "faint" : "accent"),
        width: 2,
        points: { show: false },
        paths: (...args) => (names.length > 0 ? steps : line)(...args),
      },
    ],
  };
  const chart = new uPlot(options, [[], []], figure);

  function draw(ticks: number[], levels: Level[], text: string) {
    reading.textContent = text;
    const labels = levels.filter((level) => level !== undefined && typeof level !== "number").map(String);
    names = levels.some((level) => typeof level === "boolean")
      ? ["false", "true"]
      : [...new Set(labels)].sort();
    const height = (level: Level) => {
      if (typeof level === "number") return Number.isFinite(level) ? level : null;
      return level === undefined ? null : names.indexOf(String(level));
    };
    chart.root.hidden = levels.length > 0 && levels.every((level) => level === undefined);
    chart.setData([ticks, levels.map(height)]);
  }
  return { name, isInput, chart, draw };
}

let plots: ReturnType<typeof createPlot>[] = [];

new ResizeObserver(([entry]) => {
  for (const { chart } of plots) chart.setSize({ width: entry!.contentRect.width, height: HEIGHT });
}).observe(byId("plots"));

darkMode.addEventListener("change", () => {
  palette.clear();
  for (const { chart } of plots) chart.redraw();
});

export function showPlots(outputs: readonly string[], inputs: readonly string[]): void {
  for (const { chart } of plots) chart.destroy();
  byId("plots").replaceChildren();
  plots = [
    ...outputs.map((name) => createPlot(name, false)),
    ...inputs.map((name) => createPlot(name, true)),
  ];
}

/** Draws the ticks that lead up to the last of `past`. */
export function drawPlots(past: readonly Frame[]): void {
  const frames = past.slice(-WINDOW);
  const ticks = frames.map(({ tick }) => tick);
  for (const { name, isInput, draw } of plots) {
    const shown = frames.map(({ inputs, outputs }) =>
      isInput ? { level: inputs[name] as number, text: String(inputs[name]) } : outputs[name]!,
    );
    draw(
      ticks,
      shown.map(({ level }) => level),
      shown.at(-1)?.text ?? "",
    );
  }
}
