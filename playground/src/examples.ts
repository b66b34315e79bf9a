const sources = import.meta.glob<string>(["../../examples/*.ts", "../../examples/mistakes/*.ts"], {
  query: "?raw",
  import: "default",
  eager: true,
});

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
}

const example = (id: string, title: string, more?: Partial<Example>): Example => ({
  id,
  title,
  source: sources[`../../examples/${id}.ts`]!,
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
  ],
};

export const examples = Object.values(groups).flat();
