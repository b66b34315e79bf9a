// Finds the boxes of a diagram that stand for the active modes.
import type { Values } from "./evaluate.js";
import { isRecord } from "./print.js";

const decoded = (label: string) =>
  label === "#160;" ? "" : label.replaceAll(/#(\d+);/g, (_, code: string) => String.fromCodePoint(+code));

/** The id of each mode's box, by its snapshot keys and name, which the diagram gives in comments. */
function boxesIn(diagram: string): Map<string, string> {
  return new Map(
    [...diagram.matchAll(/^ *%% (\w+) "(.*)"$/gm)].map(([, id, parts]) => [
      JSON.stringify(parts!.split('" "').map(decoded)),
      id!,
    ]),
  );
}

/** Gives the function from a machine's state, as `watch` shows it, to the ids of its active modes. */
export function modeFinder(diagram: string): (state: Readonly<Values>) => string[] {
  const boxes = boxesIn(diagram);
  const addresses = [...boxes.keys()].map((address) => JSON.parse(address) as string[]);
  const keys = new Set(addresses.flatMap((address) => address.slice(0, -1)));

  return (top) => {
    const active = new Set<string>();
    const seen = new Set<unknown>();

    function visitState(state: Readonly<Values>, around: string[]): void {
      for (const [key, saved] of Object.entries(state)) if (keys.has(key)) visit(saved, [...around, key]);
    }

    /** Each structure stores its children in a form of its own, but all end in `{ state, shapes }`. */
    function visit(saved: unknown, address: string[]): void {
      if (seen.has(saved)) return;
      seen.add(saved);
      if (Array.isArray(saved)) return saved.forEach((item) => visit(item, address));
      if (!isRecord(saved)) return;
      if (isRecord(saved.state) && isRecord(saved.shapes)) return visitState(saved.state, address);
      if (typeof saved.mode !== "string") return visit(Object.values(saved), address);
      const id = boxes.get(JSON.stringify([...address, saved.mode]));
      if (id !== undefined) active.add(id);
      // Not `paused`: what waits to be resumed is not active.
      visit(saved.instance, address);
    }

    visitState(top, []);
    return [...active];
  };
}
