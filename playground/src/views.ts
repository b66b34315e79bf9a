import { markModes, showDiagram } from "./diagram.js";
import { byId, darkMode } from "./dom.js";
import type { Frame } from "./timeline.js";
import type { Runner } from "./workers/runner.worker.js";

type Structure = ReturnType<Runner["load"]>;

const chosen = () => document.querySelector<HTMLInputElement>("#tabs :checked")!.value;

let structure: Structure | undefined;
let state = "";

function showText(): void {
  if (!structure) return;
  const { normal, yampa, initial } = structure;
  const texts: Record<string, string> = {
    normal: normal.replaceAll(" >>> ", "\n>>> "),
    yampa: `${yampa}\n\nLoop v (Arr f), where f is pure:\n[inputs, state] => [outputs, state]\n\nv, as a snapshot shows it = {\n${initial}}\n\nThe state at this tick = {\n${state}}`,
  };
  byId("view-text").textContent = texts[chosen()] ?? "";
}

function refresh(): void {
  showText();
  void showDiagram(structure && { diagram: structure.diagram, normal: structure.normalDiagram }[chosen()]);
}

byId("tabs").addEventListener("change", refresh);
darkMode.addEventListener("change", refresh);

export function showStructure(next: Structure | undefined): void {
  structure = next;
  byId("view-text").textContent = "";
  refresh();
}

/** Shows the state that a tick left, or the initial one. */
export function showState(frame: Frame | undefined): void {
  state = frame?.state ?? structure?.initial ?? "";
  markModes(frame?.modes ?? []);
  if (chosen() === "yampa") showText();
}
