export type { RestateOptions } from "./durable/restate/options.js";
export { restate } from "./durable/restate/restate.js";
