import { throwInvalidArgument } from "../support/arguments.js";
import { refuseNearMisses } from "../support/options.js";
import { START_OPTIONS } from "../runtime/machine.js";
import { hasMethods } from "./shapes.js";

/** The outputs of an argument that is no program. Any name passes, so that the mistake gets one error. */
export type NoOutputs = Record<string, never>;

/** Checks the options of a host, which has `own` beside those of `start`, so that errors name the host. */
export function requireHostOptions(where: string, options: unknown, ...own: string[]): void {
  refuseNearMisses(where, options, [...START_OPTIONS, ...own]);
  const { signal } = options as { signal?: unknown };
  if (own.includes("signal") && signal && !hasMethods(signal, "addEventListener", "removeEventListener"))
    throwInvalidArgument(`${where}, for signal,`, "an AbortSignal, such as a controller's .signal", signal);
}
