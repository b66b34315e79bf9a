// One signal over time.
import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import { colour, darkMode, element } from "./dom.js";
import type { Shown } from "./workers/print.js";

export type Source = "input" | "output" | "name";

/** What all plots have in common at one moment. */
export interface Span {
  readonly ticks: number[];
  readonly range: [number, number];
  /** The index of the tick on show. */
  readonly at: number;
  /** A counterexample is drawn whole, with a line at the tick on show. */
  readonly isWhole: boolean;
  readonly loop: number | undefined;
}

const palette = new Map<string, string>();
darkMode.addEventListener("change", () => palette.clear());
const paint = (name: string) => () => palette.get(name) ?? palette.set(name, colour(name)).get(name)!;

const strokes = { input: paint("faint"), output: paint("accent"), name: paint("keyword") };
const STEPS = Array.from({ length: 90 }, (_, i) => Number(`${[1, 2, 5][i % 3]}e${Math.floor(i / 3) - 15}`));
const WHOLE_STEPS = STEPS.filter((step) => step >= 1);

/** Shades the loop, and marks the tick on show. */
function mark(chart: uPlot, { ticks, at, loop }: Span): void {
  const { ctx: pen, bbox } = chart;
  const x = (tick: number) => chart.valToPos(tick, "x", true);
  pen.save();
  pen.fillStyle = paint("bad")();
  pen.globalAlpha = 0.1;
  if (loop !== undefined) pen.fillRect(x(loop), bbox.top, bbox.left + bbox.width - x(loop), bbox.height);
  pen.fillStyle = paint("text")();
  pen.globalAlpha = 1;
  pen.fillRect(x(ticks[at] ?? 0) - devicePixelRatio / 2, bbox.top, devicePixelRatio, bbox.height);
  pen.restore();
}

/** Booleans and strings are drawn as steps between named levels, and events as dots. */
export function createPlot(name: string, source: Source, width: number, onRemove?: () => void) {
  const reading = element("code", { className: "reading" });
  const title = element("code", {}, source === "input" ? `${name} (input)` : name);
  const remove = onRemove && element("button", { onclick: onRemove, ariaLabel: `Remove ${name}` }, "×");
  const caption = element("figcaption", {}, title, reading, remove ?? "");
  const figure = element("figure", { className: source }, caption);
  figure.dataset.name = name;

  let names: string[] = [];
  let isIntegral = false;
  let span: Span = { ticks: [], range: [0, 1], at: -1, isWhole: false, loop: undefined };
  const [line, steps] = [uPlot.paths.linear!(), uPlot.paths.stepped!({ align: 1 })];
  const axis = {
    stroke: paint("faint"),
    grid: { stroke: paint("line"), width: 1 },
    ticks: { show: false },
    font: "11px system-ui, sans-serif",
  };
  const heightOf = () => (names.length > 0 ? 36 + 13 * Math.min(8, Math.max(2, names.length)) : 84);
  const options: uPlot.Options = {
    width,
    height: heightOf(),
    legend: { show: false },
    cursor: { show: false },
    padding: [6, 14, 0, 0],
    hooks: { draw: [(chart) => span.isWhole && mark(chart, span)] },
    scales: {
      x: { time: false, range: () => span.range },
      y: {
        range(_, min, max) {
          if (names.length > 0) return [-0.3, names.length - 0.7];
          if (isIntegral && max - min < 10) return [min - 0.4, max + 0.4];
          return uPlot.rangeNum(min ?? 0, max ?? 1, 0.1, true);
        },
      },
    },
    axes: [
      { ...axis, size: 20, gap: 3, space: 40, incrs: WHOLE_STEPS },
      {
        ...axis,
        size: 58,
        space: () => (names.length > 0 || isIntegral ? 11 : 16),
        filter: (_, splits) => splits,
        values: (_, splits) =>
          splits.map((split) =>
            names.length > 0 ? (names[split]?.slice(0, 9) ?? "") : String(Number(split.toPrecision(4)) + 0),
          ),
        incrs: () => (names.length > 0 || isIntegral ? WHOLE_STEPS : STEPS),
      },
    ],
    series: [
      {},
      {
        stroke: strokes[source],
        width: 2,
        paths: (...args) => (names.length > 0 || isIntegral || span.isWhole ? steps : line)(...args),
        points: {
          show: false,
          size: 6,
          fill: strokes[source],
          // A value with no neighbour makes no line.
          filter: ({ data: [, heights = []] }) =>
            [...heights.keys()].filter(
              (at) =>
                heights[at] !== null &&
                (span.isWhole || (heights[at - 1] ?? heights[at + 1] ?? null) === null),
            ),
        },
      },
    ],
  };
  const chart = new uPlot(options, [[], []], figure);

  function draw(next: Span, values: readonly (Shown | undefined)[]): void {
    span = next;
    reading.textContent = values[span.at]?.text ?? "";
    const levels = values.map((value) => value?.level);
    const present = levels.filter((level) => level !== undefined);
    const labels = present.filter((level) => typeof level !== "number").map(String);
    names = present.some((level) => typeof level === "boolean")
      ? ["false", "true"]
      : [...new Set(labels)].sort();
    isIntegral = present.length > 0 && present.every(Number.isInteger);
    const height = (level: Shown["level"]) => {
      if (typeof level === "number") return Number.isFinite(level) ? level : null;
      return level === undefined ? null : names.indexOf(String(level));
    };
    chart.root.hidden = levels.length > 0 && present.length === 0;
    if (chart.height !== heightOf()) chart.setSize({ width: chart.width, height: heightOf() });
    chart.setData([span.ticks, levels.map(height)]);
  }
  return { name, source, figure, chart, draw };
}
