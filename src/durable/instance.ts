// One instance between loading and saving: a machine, its held inputs and its place on the wall clock.
import type { Program } from "../dsl/program.js";
import { type Cell, timingsFor } from "../runtime/lowering/cells.js";
import { internalsOf, type Machine, start } from "../runtime/machine.js";
import { asSnapshot, type Snapshot } from "../runtime/snapshot.js";
import { copyOf } from "../support/copy.js";
import { RESTLESS_TICKS } from "../support/driver.js";
import { same } from "../support/equality.js";
import { SnapshotError } from "../support/errors.js";
import type { Values } from "../support/values.js";
import { RESTLESS_PAUSE_SECONDS } from "./limits.js";
import type { StoredInstance } from "./store.js";
import { fromText, toText } from "./text.js";

/** A program with the options that decide what its instances do. */
export interface Definition {
  readonly program: Program<Values, Values>;
  readonly cells: readonly Cell[];
  readonly layout: string;
  readonly clock: string | undefined;
  /** A value for each plain input. */
  readonly initial: Values;
  /** The outputs that have a sink. */
  readonly delivered: readonly string[];
  readonly retire: ((outputs: Values) => unknown) | undefined;
  readonly migrate: ((snapshot: Snapshot) => Snapshot) | undefined;
}

/** The stored form of an instance, which docs/durable-format.md defines. */
interface Body {
  /** The time of the last tick, rounded up to a whole millisecond. */
  at: number;
  /** What that rounding added. Keeping it stops a period such as 1/3 s from drifting. */
  early: number;
  /** The ticks in a row that the program has asked for at once. */
  restless: number;
  inputs: Values;
  /** The snapshot's values, in the order of the layout. */
  state: unknown[];
}

interface StoredLayout {
  readonly version: number;
  readonly shapes: readonly (readonly [key: string, shape: string])[];
}

/** A tick that is yet to run. */
export interface Moment extends Pick<Body, "at" | "early"> {
  readonly dt: number;
}

/** A deadline this close to a whole millisecond differs from it only by floating-point error. */
const TOLERANCE_MS = 1e-4;

export function layoutText({ version, shapes }: Snapshot): string {
  return JSON.stringify({ version, shapes: Object.entries(shapes) } satisfies StoredLayout);
}

const bodyOf = (stored: StoredInstance) => fromText(stored.body) as unknown as Body;

function assembleSnapshot(layout: string, values: readonly unknown[]): Snapshot {
  const { version, shapes } = JSON.parse(layout) as StoredLayout;
  const state = Object.fromEntries(shapes.map(([key], index) => [key, values[index]]));
  return { format: "molholes-snapshot", version, state, shapes: Object.fromEntries(shapes) };
}

/** The snapshot as it was stored, whether or not it fits the program. */
export function storedSnapshot(stored: StoredInstance): Snapshot {
  const snapshot = assembleSnapshot(stored.layout, bodyOf(stored).state);
  return { ...snapshot, state: copyOf(snapshot.state) };
}

export class Instance {
  /** The seconds from the last tick to the next deadline. */
  private dueIn = Infinity;
  wasMigrated = false;

  private constructor(
    private readonly definition: Definition,
    private readonly machine: Machine<Values, Values>,
    private readonly body: Omit<Body, "state">,
  ) {}

  static create(definition: Definition, now: number): Instance {
    const body = { at: now, early: 0, restless: 0, inputs: { ...definition.initial } };
    return new Instance(definition, start(definition.program), body);
  }

  /** Throws if the state does not fit the program, even after `migrate`. */
  static load(definition: Definition, stored: StoredInstance): Instance {
    const { program, cells, initial, migrate } = definition;
    const { at, early, restless, inputs: held, state } = bodyOf(stored);
    let [machine, wasMigrated]: [Machine<Values, Values>?, boolean?] = [];
    try {
      machine = start(program, { snapshot: assembleSnapshot(stored.layout, state) });
    } catch (error) {
      if (!migrate || !(error instanceof SnapshotError && error.code === "snapshot-mismatch")) throw error;
      machine = start(program, { snapshot: asSnapshot(migrate(storedSnapshot(stored))) });
      wasMigrated = true;
    }
    // An edit may have added or removed inputs.
    const inputs = { ...initial };
    for (const name in inputs) if (Object.hasOwn(held, name)) inputs[name] = held[name];

    const instance = new Instance(definition, machine, { at, early, restless, inputs });
    // `machine.dueIn()` would ask for a first tick, which a service that never stopped would not have run.
    instance.dueIn = timingsFor(cells).due(internalsOf(machine).state());
    instance.wasMigrated = wasMigrated ?? false;
    return instance;
  }

  save(): Pick<StoredInstance, "layout" | "body"> {
    const body: Body = { ...this.body, state: Object.values(this.machine.snapshot().state) };
    return { layout: this.definition.layout, body: toText("the instance", body) };
  }

  /** The next tick that the program asks for. */
  deadline(): Moment | undefined {
    if (this.dueIn === Infinity) return undefined;
    const { at, early, restless } = this.body;
    const dt = restless >= RESTLESS_TICKS && this.dueIn === 0 ? RESTLESS_PAUSE_SECONDS : this.dueIn;
    const exact = dt * 1000 - early;
    const whole = Math.max(0, Math.ceil(exact - TOLERANCE_MS));
    const excess = whole - exact;
    return {
      dt,
      at: Math.min(at + whole, Number.MAX_SAFE_INTEGER),
      early: excess > TOLERANCE_MS ? excess : 0,
    };
  }

  /** A tick at a reading of the wall clock. An instance's time never goes back. */
  momentAt(now: number): Moment {
    const { at, early } = this.body;
    return now < at ? { dt: 0, at, early } : { dt: (now - at + early) / 1000, at: now, early: 0 };
  }

  /** `given` has the events and the new values of plain inputs. After a throw, discard the instance. */
  tick({ dt, at, early }: Moment, given?: Values): Values {
    const { body, machine } = this;
    const { clock } = this.definition;
    const inputs = { ...body.inputs, ...given };
    if (clock !== undefined) inputs[clock] = dt;
    const outputs = machine.step(inputs);

    if (given === undefined)
      body.restless = this.dueIn === 0 ? Math.min(body.restless + 1, RESTLESS_TICKS) : 0;
    else if (this.holdInputs(given)) body.restless = 0;
    this.dueIn = machine.dueIn();
    if (this.dueIn > 0) body.restless = 0;
    body.at = at;
    body.early = early;
    return outputs;
  }

  /** Keeps the plain inputs among `given`, and tells whether it has an event or a changed input. */
  private holdInputs(given: Values): boolean {
    const { inputs, restless } = this.body;
    let hasNews = restless === 0;
    for (const [name, value] of Object.entries(given)) {
      const isPlain = Object.hasOwn(inputs, name);
      hasNews ||= isPlain ? !same(inputs[name], value) : value !== undefined;
      if (isPlain) inputs[name] = value;
    }
    return hasNews;
  }
}
