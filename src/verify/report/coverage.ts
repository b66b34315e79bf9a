// The lines of a report that say what a proof covers.
import type { DriverModel } from "../model/driver.js";
import type { ValueSet } from "../model/inputs.js";
import type { Problem } from "../model/problem.js";
import { formatValue } from "./format.js";

/** A longer list is shown by its ends. */
const MAX_LISTED = 24;
const MAX_VALUE_LENGTH = 200;

function formatMembers(members: readonly ValueSet[]): string {
  if (members.length <= MAX_LISTED) return members.map(formatSet).join(", ");
  const [head, tail] = [members.slice(0, MAX_LISTED - 2), members.slice(-2)].map(formatMembers);
  return `${head}, … (${members.length - MAX_LISTED} more), ${tail}`;
}

/** A set of values, as the user would write it. */
export function formatSet(values: ValueSet): string {
  switch (values.kind) {
    case "constant":
      return formatValue(values.value, MAX_VALUE_LENGTH);
    case "union":
      return `oneOf(${formatMembers(values.members)})`;
    case "array":
      return `[${formatMembers(values.items)}]`;
    case "record":
      return `{ ${values.fields.map(([name, field]) => `${name}: ${formatSet(field)}`).join(", ")} }`;
    default: {
      const { kind, min, max } = values;
      return `${kind}(${(max < Infinity ? [min, max] : min > -Infinity ? [min] : []).join(", ")})`;
    }
  }
}

function driverText(driver: DriverModel | undefined, clock: string | undefined): string {
  if (!driver) return "none given, so another tick always comes";
  if (driver.name === "fixedStep")
    return `fixedStep(${driver.seconds})${clock === undefined ? "" : `, so ${clock} is 0 at the start and then ${driver.seconds}`}`;
  const steps =
    clock === undefined
      ? ""
      : `, so ${clock} is 0 at the start and a step ends at the next deadline at the latest`;
  return `onDemand(), with timers taken as punctual${steps}`;
}

/** The rule, the assumption, each input's values and the driver. */
export function coverageLines({ system, claim, assumption, driver, inputs }: Problem): string[] {
  const listed = inputs.filter(({ ref }) => ref.kind !== "clock" || driver?.name !== "fixedStep");
  return [
    `Rule: ${claim.title}`,
    ...(assumption ? [`Assuming: ${assumption.title}`] : []),
    ...listed.map(
      ({ ref, values }) =>
        `Input ${ref.name}: ${values.kind === "union" ? formatMembers(values.members) : formatSet(values)}`,
    ),
    `Driver: ${driverText(driver, system.clock)}`,
  ];
}
