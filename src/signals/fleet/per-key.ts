import type { Guard, Mistake, RepeatVerdict } from "../../typelevel/guards.js";
import type { ArgumentError } from "../../typelevel/argument-errors.js";
import type { NotOnEvents } from "../../typelevel/sentences.js";
import { refuseExtraArguments, requireFunction, requireNumber } from "../../support/arguments.js";
import { requireOptions } from "../../support/options.js";
import { nodeOf, type Term, termOf } from "../../dsl/term.js";
import { nest } from "../../runtime/nest.js";
import { timeSensitivityOf } from "./canonical.js";
import { fleetStructure } from "./structure.js";
import type { FleetOptions } from "./tick.js";

/**
 * Runs an instance of a term for each key that has had an event. An instance ticks only when it has an
 * event or a timer is due, and then sees all the time since its last tick. It is freed after a result for which
 * `retire` is true. More than `maxKeys` instances, by default 1,000,000, make the tick fail.
 * The term uses no inputs or outputs.
 * @example const silent = perKey(timeout(30), { retire: () => true });
 */
export function perKey<
  Payload,
  Result,
  Reads extends string = never,
  Writes extends string = never,
  Key extends string | number = string,
  Given = never,
>(
  term: Guard<
    | Term<Payload | undefined, Result | undefined, Reads, Writes>
    | ArgumentError<Given, never, Mistake<NotOnEvents>>,
    RepeatVerdict<Reads, Writes, "perKey">
  >,
  options: { readonly retire?: (result: Result) => boolean; readonly maxKeys?: number } = {},
): Term<readonly (readonly [Key, Payload])[] | undefined, [Key, Result][] | undefined> {
  refuseExtraArguments("perKey()", arguments, 2);
  const node = nodeOf("perKey()", term);
  requireOptions("perKey()", options, ["retire", "maxKeys"]);
  const { retire, maxKeys = 1_000_000 } = options as Partial<FleetOptions>;
  if (retire !== undefined) requireFunction("perKey(), for retire,", retire);
  requireNumber("perKey(), for maxKeys,", maxKeys, "a whole number, 1 or more");
  return termOf(nest(fleetStructure({ retire, maxKeys }, timeSensitivityOf(node)), [node]));
}
