import { byId, element } from "./dom.js";
import { type Dial, dialOf, dtOf, type Example } from "./examples.js";
import type { InputType } from "./workers/program-type.js";

interface Control {
  readonly parts: readonly HTMLElement[];
  readonly read: (tick: number) => unknown;
}

const WAVE_TICKS = 240;

const numberBox = (ariaLabel: string, value: number) =>
  element("input", { type: "number", step: "any", value: String(value), ariaLabel });

function dial(name: string, { min, max, value, wave = false }: Dial): Control {
  const range = { min: String(min), max: String(max), step: String((max - min) / 100), value: String(value) };
  const slider = element("input", { type: "range", ...range, ariaLabel: `${name} slider` });
  const box = numberBox(name, value);
  const sweep = element("input", { type: "checkbox", checked: wave, ariaLabel: `sweep ${name}` });
  slider.oninput = () => ([box.value, sweep.checked] = [slider.value, false]);
  box.oninput = () => ([slider.value, sweep.checked] = [box.value, false]);
  return {
    parts: [slider, box, element("label", {}, sweep, "sweep")],
    read(tick) {
      const height = (1 - Math.cos((2 * Math.PI * tick) / WAVE_TICKS)) / 2;
      if (sweep.checked && document.activeElement !== box)
        slider.value = box.value = (min + height * (max - min)).toFixed(2);
      return Number(box.value);
    },
  };
}

/** A text box for JSON. While its text does not parse, it is marked and gives its last good value. */
function json(name: string, value: unknown): Control {
  const box = element("input", { type: "text", value: JSON.stringify(value), ariaLabel: `${name}, as JSON` });
  box.oninput = () => {
    try {
      value = JSON.parse(box.value);
      box.ariaInvalid = "false";
    } catch {
      box.ariaInvalid = "true";
    }
  };
  return { parts: [box], read: () => value };
}

function level({ name, kind, values }: InputType, example: Example): Control {
  switch (kind) {
    case "clock": {
      const box = numberBox(name, dtOf(example));
      return { parts: [box, element("small", {}, "seconds a tick")], read: () => Number(box.value) };
    }
    case "number":
      return dial(name, dialOf(example, name));
    case "boolean": {
      const box = element("input", { type: "checkbox", ariaLabel: name });
      return { parts: [box], read: () => box.checked };
    }
    case "string": {
      const box = element("input", { type: "text", ariaLabel: name });
      return { parts: [box], read: () => box.value };
    }
    case "choice": {
      const menu = element(
        "select",
        { ariaLabel: name },
        ...values.map((value) => element("option", {}, String(value))),
      );
      return { parts: [menu], read: () => values[menu.selectedIndex] };
    }
    case "json":
      return json(name, values[0]);
  }
}

/** Buttons that fire an event on the next tick. */
function event(input: InputType, example: Example, onFire: () => void): Control {
  const waiting: unknown[] = [];
  const button = (text: string, payload: () => unknown) =>
    element("button", { onclick: () => (waiting.push(payload()), onFire()) }, text);
  const read = () => waiting.shift();
  if (input.kind === "choice")
    return {
      parts: input.values.map((value) => button(value === true ? input.name : String(value), () => value)),
      read,
    };
  const payload = level(input, example);
  return { parts: [...payload.parts.slice(0, 2), button("Send", () => payload.read(0))], read };
}

/** Shows a control for each input, and gives the function that reads them all for a tick. */
export function showControls(inputs: readonly InputType[], example: Example, onFire: () => void) {
  const controls = inputs.map(
    (input) => [input.name, input.isEvent ? event(input, example, onFire) : level(input, example)] as const,
  );
  const rows = controls.map(([name, { parts }]) =>
    element("div", { className: "control" }, element("code", {}, name), ...parts),
  );
  byId("controls").replaceChildren(...(rows.length > 0 ? rows : ["This program has no inputs."]));
  return (tick: number) => Object.fromEntries(controls.map(([name, { read }]) => [name, read(tick)]));
}
