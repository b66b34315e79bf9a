// The pure core that both stores share: a stored instance and a request go in, and their effects come out.
import { stringifySnapshot } from "../storage/text.js";
import { throwUsageError } from "../support/arguments.js";
import { describe, type Values } from "../support/values.js";
import { DurableError, thrownMessage } from "./errors.js";
import { type Definition, Instance, type Moment, storedSnapshot } from "./instance.js";
import { MAX_MISSED_DEADLINES, retryDelayMs } from "./limits.js";
import type { KeyRequest, Outcome, PendingOutput, StoredInstance } from "./store.js";
import { fromText, toText } from "./text.js";

/** The ticks of one request. Nothing is kept of a run that throws. */
class KeyRun {
  private instance: Instance | undefined;
  private readonly outputs: PendingOutput[] = [];
  ticks = 0;
  /** The deadlines whose tick and follow-up ticks have all finished. */
  deadlinesDone = 0;

  constructor(
    private readonly definition: Definition,
    private readonly stored: StoredInstance | undefined,
    private readonly now: number,
  ) {
    this.instance = stored && Instance.load(definition, stored);
  }

  /** Gives each deadline up to now its own tick, or only the first `limit` of them. */
  catchUp(limit = MAX_MISSED_DEADLINES + 1): this {
    for (; this.instance && this.deadlinesDone < limit; this.deadlinesDone++) {
      const deadline = this.instance.deadline();
      if (!deadline || deadline.at > this.now) break;
      const takesTheRest = this.deadlinesDone === MAX_MISSED_DEADLINES;
      this.tickAndFollowUp(this.instance, takesTheRest ? this.instance.momentAt(this.now) : deadline);
    }
    return this;
  }

  send(inputs: Values): Outcome {
    const instance = (this.instance ??= Instance.create(this.definition, this.now));
    const outputs = this.tickAndFollowUp(instance, instance.momentAt(this.now), inputs);
    // Without `undefined`, most replies are plain JSON, which is the fastest form. `send` puts them back.
    const reply: Values = {};
    for (const name in outputs) if (outputs[name] !== undefined) reply[name] = outputs[name];
    return this.finish(toText("the outputs", reply));
  }

  finish(reply?: string): Outcome {
    return { instance: this.save(), outputs: this.outputs, reply, ticks: this.ticks };
  }

  private tickAndFollowUp(instance: Instance, moment: Moment, inputs?: Values): Values {
    const outputs = this.tick(instance, moment, inputs);
    for (let next = this.instance?.deadline(); next?.dt === 0; next = this.instance?.deadline())
      this.tick(instance, next);
    return outputs;
  }

  private tick(instance: Instance, moment: Moment, inputs?: Values): Values {
    this.ticks++;
    const outputs = instance.tick(moment, inputs);
    for (const name of this.definition.delivered) {
      const value = outputs[name];
      if (value !== undefined)
        this.outputs.push({ name, at: moment.at, value: toText(`output '${name}'`, { value }) });
    }
    const isRetired = this.definition.retire?.(outputs);
    // A promise is truthy, so an async function would free every instance at its first tick.
    if (isRetired instanceof Promise)
      throwUsageError("the option retire gave a promise: it must not be async");
    if (isRetired) this.instance = undefined;
    return outputs;
  }

  private save(): StoredInstance | undefined {
    const { instance, stored, now } = this;
    if (!instance) return undefined;
    const due = instance.deadline()?.at;
    // A wake that is already set is kept when the deadline moves later, which saves two writes for most events.
    const pending = stored?.wakeAt ?? now;
    const wakeAt =
      due === undefined ? null : pending > now && pending <= due ? pending : Math.max(due, now + 1);
    if (!stored || this.ticks > 0 || instance.wasMigrated)
      return { layout: this.definition.format.layout, body: instance.save(), wakeAt, failures: 0 };
    return wakeAt === stored.wakeAt && stored.failures === 0 ? stored : { ...stored, wakeAt, failures: 0 };
  }
}

const isWakeDue = ({ wakeAt }: StoredInstance, now: number) => wakeAt !== null && wakeAt <= now;

/** The outcome for a key whose state did not load, or else whose timers threw in the run `failed`. */
function stuckOutcome(definition: Definition, stored: StoredInstance, now: number, failed?: KeyRun): Outcome {
  let outcome: Outcome = { instance: stored, outputs: [], ticks: failed?.ticks ?? 0 };
  try {
    // A service that never stopped would have stored the deadlines before the one that threw.
    if (failed?.deadlinesDone)
      outcome = new KeyRun(definition, stored, now).catchUp(failed.deadlinesDone).finish();
  } catch {
    // Their state cannot be saved, so the key stays as it was.
  }
  const { instance } = outcome;
  // State that does not fit is not tried again before its deadline: a bad upgrade would keep every key busy.
  if (!instance || !(isWakeDue(stored, now) || (failed && instance.failures === 0))) return outcome;
  const failures = instance.failures + 1;
  return { ...outcome, instance: { ...instance, wakeAt: now + retryDelayMs(failures), failures } };
}

function stuckError(key: string, cause: unknown): DurableError {
  const message = `the key ${describe(key)} is stuck, and takes no events until it is mended or removed: ${thrownMessage(cause)}`;
  return new DurableError("key-stuck", message, { cause });
}

/** Adds the request's own effect to the outcome of the deadlines. A send comes here only if its key is stuck. */
function answer(key: string, { kind }: KeyRequest, outcome: Outcome): Outcome {
  const { instance, stuck } = outcome;
  if (kind === "remove") return { ...outcome, instance: undefined, stuck: undefined };
  if (kind === "send") return { ...outcome, rejection: { error: stuckError(key, stuck?.error) } };
  if (kind === "wake" || !instance) return outcome;
  try {
    return { ...outcome, reply: stringifySnapshot(storedSnapshot(instance)) };
  } catch (error) {
    return { ...outcome, rejection: { error } };
  }
}

/** Every request first runs the deadlines that have passed, so that it finds what a punctual service would hold. */
export function advance(
  definition: Definition,
  key: string,
  stored: StoredInstance | undefined,
  request: KeyRequest,
): Outcome {
  let run: KeyRun | undefined;
  try {
    run = new KeyRun(definition, stored, request.now);
    run.catchUp();
    if (request.kind !== "send") return answer(key, request, run.finish());
  } catch (error) {
    return answer(key, request, { ...stuckOutcome(definition, stored!, request.now, run), stuck: { error } });
  }
  try {
    return run.send(fromText(request.inputs));
  } catch (error) {
    return { instance: stored, outputs: [], rejection: { error }, ticks: run.ticks };
  }
}

/** Whether the instance was stuck, no longer fits the program, or now has a deadline before its `wakeAt`. */
export function isOutdated(definition: Definition, stored: StoredInstance): boolean {
  if (stored.failures > 0) return true;
  try {
    const deadline = Instance.load({ ...definition, migrate: undefined }, stored).deadline();
    return deadline !== undefined && deadline.at < (stored.wakeAt ?? Infinity);
  } catch {
    return true;
  }
}
