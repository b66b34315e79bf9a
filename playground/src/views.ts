import { byId, darkMode, messageOf } from "./dom.js";
import type { Structure } from "./sandbox.js";

const chosen = () => document.querySelector<HTMLInputElement>("#tabs :checked")!.value;

let structure: Structure | undefined;
let state = "";
let drawings = 0;

function showText(): void {
  if (!structure) return;
  const { normal, yampa, initial } = structure;
  const texts: Record<string, string> = {
    normal: normal.replaceAll(" >>> ", "\n>>> "),
    yampa: `${yampa}\n\nLoop v (Arr f), where f is pure:\n[inputs, state] => [outputs, state]\n\nv = {\n${initial}}\n\nThe state at this tick = {\n${state}}`,
  };
  byId("view-text").textContent = texts[chosen()] ?? "";
}

async function showDiagram(): Promise<void> {
  const drawing = ++drawings;
  const holder = byId("view-diagram");
  const source = structure && { diagram: structure.diagram, normal: structure.normalDiagram }[chosen()];
  if (!source) return holder.replaceChildren();
  try {
    const { default: mermaid } = await import("mermaid");
    mermaid.initialize({
      securityLevel: "strict",
      suppressErrorRendering: true,
      theme: darkMode.matches ? "dark" : "neutral",
      fontFamily: "system-ui, sans-serif",
      flowchart: {
        nodeSpacing: 22,
        rankSpacing: 26,
        padding: 8,
        subGraphTitleMargin: { top: 2, bottom: 12 },
      },
    });
    const { svg } = await mermaid.render(`diagram-${drawing}`, source);
    if (drawing !== drawings) return;
    holder.innerHTML = svg;
    // A wide diagram scrolls, and does not shrink until its labels are lost.
    const picture = holder.querySelector("svg")!;
    picture.style.minWidth = `${0.55 * picture.viewBox.baseVal.width}px`;
  } catch (error) {
    if (drawing === drawings) holder.textContent = `This program cannot be drawn: ${messageOf(error)}`;
  }
}

function refresh(): void {
  showText();
  void showDiagram();
}

byId("tabs").addEventListener("change", refresh);
darkMode.addEventListener("change", refresh);

export function showStructure(next: Structure | undefined): void {
  structure = next;
  byId("view-text").textContent = "";
  refresh();
}

export function showState(text: string | undefined): void {
  state = text ?? structure?.initial ?? "";
  if (chosen() === "yampa") showText();
}
