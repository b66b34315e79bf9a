const sources = import.meta.glob<string>(
  ["../../examples/*.ts", "../../examples/mistakes/*.ts", "../rules/*.ts"],
  {
    query: "?raw",
    import: "default",
    eager: true,
  },
);

const IMPORT = /^import [^;]*;\n/gm;

/** The editor holds one file, so an example's rules go below it, and their imports beside its own. */
function sourceOf(id: string): string {
  const rules = sources[`../../examples/${id}-rules.ts`] ?? sources[`../rules/${id}.ts`];
  const parts = [sources[`../../examples/${id}.ts`]!, rules ?? ""];
  const imports = parts
    .flatMap((part) => part.match(IMPORT) ?? [])
    .filter((line) => !line.includes('from ".'));
  return imports.join("") + parts.map((part) => part.replaceAll(IMPORT, "")).join("");
}

/** How the control of a number starts out. With `wave`, it sweeps its range by itself. */
export interface Dial {
  readonly min: number;
  readonly max: number;
  readonly value: number;
  readonly wave?: boolean;
}

export interface Example {
  readonly id: string;
  readonly title: string;
  readonly source: string;
  readonly dt?: number;
  readonly dials?: Readonly<Record<string, Dial>>;
  /** The output to draw as the height of a ball. */
  readonly ball?: string;
  /** A change of one line that breaks a rule. */
  readonly bug?: { readonly title: string; readonly sound: string; readonly broken: string };
}

export const dtOf = ({ dt = 0.016 }: Example) => dt;

export const dialOf = ({ dials = {} }: Example, name: string): Dial =>
  Object.hasOwn(dials, name) ? dials[name]! : { min: 0, max: 100, value: 1 };

const example = (id: string, title: string, more?: Partial<Example>): Example => ({
  id,
  title,
  source: sourceOf(id),
  ...more,
});

const dials = { temperature: { min: 0, max: 30, value: 18, wave: true } };

export const groups: Record<string, Example[]> = {
  Programs: [
    example("thermostat", "Thermostat", {
      dials: {
        temperature: { min: 16, max: 24, value: 18, wave: true },
        target: { min: 16, max: 24, value: 20 },
      },
    }),
    example("lift", "Lift", {
      dt: 0.05,
      bug: { title: "serve the newest call first", sound: "=> calls[0]", broken: "=> calls.at(-1)" },
    }),
    example("washing-machine", "Washing machine", {
      dt: 0.1,
      dials: { level: { min: 0, max: 1, value: 0, wave: true } },
    }),
    example("cruise-control", "Cruise control", {
      dt: 0.05,
      dials: { pedal: { min: 0, max: 1, value: 0.3 }, slope: { min: -1, max: 1, value: 0, wave: true } },
    }),
    example("bouncing-ball", "Bouncing ball", {
      dials: { bounce: { min: 0, max: 1, value: 0.85 } },
      ball: "height",
    }),
    example("alarm-monitor", "Alarm monitor", { dt: 0.1 }),
  ],
  Mistakes: [
    example("mistakes/read-twice", "An input read twice", { dials }),
    example("mistakes/never-written", "An output never written", { dials }),
    example("mistakes/written-twice", "An output written twice", { dials }),
    example("mistakes/wrong-type", "A value of the wrong type", { dials }),
    example("mistakes/uneven-branches", "Uneven branches"),
    example("mistakes/no-next", "A state with no next value", { dials }),
    example("mistakes/not-an-event", "A boolean taken for an event"),
    example("mistakes/no-such-mode", "A mode that does not exist"),
  ],
};

export const examples = Object.values(groups).flat();
