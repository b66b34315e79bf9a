// Draws Mermaid text, and marks the active modes in it.
import { byId, colour, darkMode, element } from "./dom.js";
import { messageOf } from "./text.js";

const STEPS = { nodeSpacing: 22, rankSpacing: 26, curve: "basis" } as const;
// With a curve that misses its points, Mermaid moves the labels onto one another.
const CHART = { nodeSpacing: 20, rankSpacing: 10, curve: "monotoneY" } as const;

const holder = byId("view-diagram");
let active: readonly string[] = [];
let drawings = 0;

/** Side by side, the statecharts and the steps would be too small, so each part gets the whole width. */
function partsOf(source: string) {
  const [steps, charts = ""] = source.split(/^ *%% statecharts$/m) as [string, string?];
  const head = ["flowchart TD", ...(steps.match(/^ *classDef .*$/gm) ?? [])];
  const frames = charts.match(/^ *subgraph [^]*?^ *end$/gm) ?? [];
  return [
    ...frames.map((frame) => ({ text: [...head, frame].join("\n"), layout: CHART })),
    { text: steps, layout: STEPS },
  ];
}

export function markModes(ids: readonly string[]): void {
  active = ids;
  // Mermaid adds to the ids that it is given, on both sides.
  for (const box of holder.querySelectorAll(".mode"))
    box.ariaCurrent = box.id.split("-").some((part) => ids.includes(part)) ? "true" : null;
}

export async function showDiagram(source: string | undefined): Promise<void> {
  const drawing = ++drawings;
  if (!source) return holder.replaceChildren();
  try {
    const { default: mermaid } = await import("mermaid");
    const pictures: Element[] = [];
    for (const { text, layout } of partsOf(source)) {
      if (drawing !== drawings) return;
      mermaid.initialize({
        securityLevel: "strict",
        suppressErrorRendering: true,
        theme: darkMode.matches ? "dark" : "neutral",
        themeVariables: { clusterBkg: colour("panel"), edgeLabelBackground: colour("panel") },
        fontFamily: "system-ui, sans-serif",
        flowchart: { ...layout, padding: 8, subGraphTitleMargin: { top: 2, bottom: 12 } },
      });
      const { svg } = await mermaid.render(`diagram-${drawing}-${pictures.length}`, text);
      const picture = element("div", { innerHTML: svg }).querySelector("svg")!;
      // A wide diagram scrolls, and does not shrink until its labels are lost.
      const { width } = picture.viewBox.baseVal;
      Object.assign(picture.style, { minWidth: `${0.55 * width}px`, maxWidth: `${0.85 * width}px` });
      pictures.push(picture);
    }
    if (drawing !== drawings) return;
    holder.replaceChildren(...pictures);
    markModes(active);
  } catch (error) {
    if (drawing === drawings) holder.textContent = `This program cannot be drawn: ${messageOf(error)}`;
  }
}
