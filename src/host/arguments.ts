import { throwInvalidArgument } from "../support/arguments.js";
import { refuseNearMisses } from "../support/options.js";
import { requireEngine, START_OPTIONS } from "../runtime/machine.js";
import { hasMethods } from "./duck-typing.js";

/** The outputs that are assumed when an argument is not a program. Any name passes, so the mistake gets one error. */
export type NoOutputs = Record<string, never>;

/** Checks the options of a host, which are those of `start` and its `own`, so that errors name the host. */
export function requireHostOptions(where: string, options: unknown, ...own: string[]): void {
  refuseNearMisses(where, options, [...START_OPTIONS, ...own]);
  const { engine, signal } = options as { engine?: unknown; signal?: unknown };
  requireEngine(where, engine);
  if (own.includes("signal") && signal && !hasMethods(signal, "addEventListener", "removeEventListener"))
    throwInvalidArgument(`${where}, for signal,`, "an AbortSignal, such as a controller's .signal", signal);
}
