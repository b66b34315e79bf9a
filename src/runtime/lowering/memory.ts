import type { Ref } from "../../dsl/resources.js";

/** The clock is pulled like an input and then read like an internal, so it has a status of its own. */
type Status = "Internal" | "Input true" | "Input false" | "Output true" | "Output false" | "Clock";

/** The paper's memory: the status and the value of each resource. */
export type Memory = Map<Ref, { readonly status: Status; readonly value?: unknown }>;
