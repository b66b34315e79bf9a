// Settles the values of each input, from its entry in `inputs`, its schema or the driver.
import { type DriverModel, UNTIL_DEADLINE } from "../../verify/model/driver.js";
import type { InputSet, OtherEntry } from "../../verify/model/inputs.js";
import { UnsupportedError } from "../javascript/executor.js";
import { unionOf, UnreadableSchema } from "./json-schema.js";
import {
  hasFurtherChecks,
  isFromKnownLibrary,
  isSubset,
  offersJsonSchema,
  valuesOfSchema,
} from "./schema.js";
import { type ProofInput, type InputValues, isRange, mapParts, withOwnChoices } from "./value-set.js";

/** In place of the values of an input that has no entry. */
export type Omitted =
  { readonly kind: "schema" } | { readonly kind: "number"; readonly min: 0; readonly max: number };

export const parseOmitted: OtherEntry<Omitted> = (ref, entry, driver) => {
  if (entry !== undefined) return undefined;
  if (ref.kind === "clock" && driver?.name === "onDemand") return { kind: "number", min: 0, max: Infinity };
  return offersJsonSchema(ref.schema) ? { kind: "schema" } : undefined;
};

/** The members of a set that have a domain in them. The real schema checks the others. */
function domainsIn(values: InputValues): InputValues[] {
  return values.kind === "union"
    ? values.members.flatMap(domainsIn)
    : values.kind === "constant"
      ? []
      : [values];
}

/** A schema that is interpreted decides for itself which numbers pass, whatever its JSON Schema says. */
function withoutBounds(values: InputValues): InputValues {
  if (isRange(values)) return unionOf([values, { kind: "number", min: -Infinity, max: Infinity }]);
  return mapParts(values, withoutBounds);
}

function resolve({ ref, values }: InputSet<Omitted>, driver: DriverModel | undefined): ProofInput {
  const { schema, optional } = ref;
  // With no event, `onDemand()` sleeps until the next deadline, however short the listed steps are.
  if (
    ref.kind === "clock" &&
    driver?.name === "onDemand" &&
    values.kind !== "schema" &&
    !(isRange(values) && values.max === Infinity)
  )
    return {
      ref,
      values: unionOf([values, { kind: "constant", value: UNTIL_DEADLINE }]),
      isFromSchema: false,
    };
  if (values.kind === "schema") {
    const described = valuesOfSchema(schema!);
    const passing = isFromKnownLibrary(schema!) ? described : withoutBounds(described);
    return {
      ref,
      values: optional ? unionOf([{ kind: "constant", value: undefined }, passing]) : passing,
      isFromSchema: true,
    };
  }
  const domains = domainsIn(values);
  if (schema && isFromKnownLibrary(schema) && domains.length > 0) {
    if (!offersJsonSchema(schema))
      throw new UnreadableSchema("offers no JSON Schema, so a domain cannot be checked against it");
    const passing = valuesOfSchema(schema);
    if (hasFurtherChecks(schema) || !domains.every((domain) => isSubset(domain, passing)))
      throw new UnreadableSchema("may reject or change a value of the domain that is given for it");
  }
  return { ref, values, isFromSchema: false };
}

export function resolveInput(input: InputSet<Omitted>, driver: DriverModel | undefined): ProofInput {
  try {
    const resolved = resolve(input, driver);
    return { ...resolved, values: withOwnChoices(resolved.values) };
  } catch (error) {
    if (!(error instanceof UnreadableSchema)) throw error;
    const advice =
      input.values.kind === "schema"
        ? "List its values under inputs, or keep the schema to plain checks and change the value in the program."
        : "List single values, narrow the domain, or leave the entry out to cover all that the schema lets through.";
    throw new UnsupportedError({
      subject: `The schema of input '${input.ref.name}'`,
      construct: error.message,
      advice,
    });
  }
}
