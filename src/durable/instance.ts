// One instance between loading and saving: its state, its held inputs and its place on the wall clock.
import type { Timings } from "../dsl/timing.js";
import type { Snapshot } from "../runtime/snapshot.js";
import { RESTLESS_TICKS } from "../support/driver.js";
import { same } from "../support/equality.js";
import { SnapshotError } from "../support/errors.js";
import type { Values } from "../support/values.js";
import { RESTLESS_PAUSE_SECONDS } from "./limits.js";
import { joinSnapshot, type StateFormat } from "./state.js";
import type { StoredInstance } from "./store.js";
import { fromText, toText } from "./text.js";

/** A program with the options that decide what its instances do. */
export interface Definition {
  /** One tick, on the portable engine. An instance is loaded for a tick or two, too few to repay a compiled machine. */
  readonly step: (inputs: Values, state: readonly unknown[]) => [outputs: Values, state: unknown[]];
  readonly timings: Timings;
  readonly format: StateFormat;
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
  state: readonly unknown[];
  /** What `dueAfterDryRun` gave when the instance was saved, if it gave anything. */
  dryRunDue?: number | undefined;
}

/** A tick that is yet to run. */
export interface Moment extends Pick<Body, "at" | "early"> {
  readonly dt: number;
}

/** A deadline this close to a whole millisecond differs from it only by floating-point error. */
const TOLERANCE_MS = 1e-4;

const bodyOf = (stored: StoredInstance) => fromText(stored.body) as unknown as Body;

/** The snapshot as it was stored, whether or not it fits the program. */
export const storedSnapshot = (stored: StoredInstance) => joinSnapshot(stored.layout, bodyOf(stored).state);

export class Instance {
  /** The seconds from the last tick to the next deadline. */
  private dueIn: number;

  private constructor(
    private readonly definition: Definition,
    private readonly body: Body,
    readonly wasMigrated = false,
  ) {
    this.dueIn = definition.timings.due(body.state);
  }

  static create(definition: Definition, now: number): Instance {
    const { initial, format } = definition;
    return new Instance(definition, {
      at: now,
      early: 0,
      restless: 0,
      inputs: { ...initial },
      state: format.initial,
    });
  }

  /** Throws if the state does not fit the program, even after `migrate`. */
  static load(definition: Definition, stored: StoredInstance): Instance {
    const { format, initial, migrate } = definition;
    const { at, early, restless, inputs: held, state: values, dryRunDue = Infinity } = bodyOf(stored);
    // An edit may have added or removed inputs.
    const inputs = { ...initial };
    for (const name in inputs) if (Object.hasOwn(held, name)) inputs[name] = held[name];

    let [state, wasMigrated] = [values, false];
    try {
      state = format.load(stored.layout, values);
    } catch (error) {
      if (!migrate || !(error instanceof SnapshotError && error.code === "snapshot-mismatch")) throw error;
      [state, wasMigrated] = [format.fromSnapshot(migrate(storedSnapshot(stored))), true];
    }
    const instance = new Instance(definition, { at, early, restless, inputs, state }, wasMigrated);
    const due = instance.dueAfterDryRun();
    // A program may react to a dry run without any edit. Only a result that has changed since saving shows one.
    if (due !== undefined && due < dryRunDue) instance.dueIn = due;
    return instance;
  }

  /** The `body` of the stored instance. */
  save(): string {
    const { format } = this.definition;
    try {
      const body = { ...this.body, state: format.save(this.body.state) };
      const dryRunDue = this.dueAfterDryRun();
      return toText("the instance", dryRunDue === undefined ? body : { ...body, dryRunDue });
    } catch (error) {
      // If a piece of state is at fault, this throws an error that names it.
      format.toSnapshot(this.body.state);
      throw error;
    }
  }

  /**
   * A deadline that a callback gave is only stored, so it takes a tick to tell whether an edit has shortened it.
   * This runs one with no event and no time, keeps no state, and gives its deadline if that is earlier than `dueIn`.
   */
  private dueAfterDryRun(): number | undefined {
    const { timings } = this.definition;
    if (!timings.dueNeedsCallbacks || this.dueIn === 0) return undefined;
    try {
      const due = timings.due(this.step(0)[1]);
      return due < this.dueIn ? due : undefined;
    } catch {
      // The error will be reported if a real tick meets it.
      return undefined;
    }
  }

  private step(dt: number, given?: Values): ReturnType<Definition["step"]> {
    const { clock, step } = this.definition;
    const inputs = { ...this.body.inputs, ...given };
    if (clock !== undefined) inputs[clock] = dt;
    return step(inputs, this.body.state);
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
    const { body } = this;
    const [outputs, state] = this.step(dt, given);
    if (given === undefined)
      body.restless = this.dueIn === 0 ? Math.min(body.restless + 1, RESTLESS_TICKS) : 0;
    else if (this.holdInputs(given)) body.restless = 0;
    this.dueIn = this.definition.timings.due(state);
    if (this.dueIn > 0) body.restless = 0;
    body.state = state;
    body.at = at;
    body.early = early;
    return outputs;
  }

  /** Keeps the plain inputs among `given`, and tells whether it has an event or a changed input. */
  private holdInputs(given: Values): boolean {
    const { inputs, restless } = this.body;
    let hasNews = restless === 0;
    for (const name in given) {
      const value = given[name];
      const isPlain = Object.hasOwn(inputs, name);
      hasNews ||= isPlain ? !same(inputs[name], value) : value !== undefined;
      if (isPlain) inputs[name] = value;
    }
    return hasNews;
  }
}
