export { durable } from "./durable/durable.js";
export { DurableError } from "./durable/errors.js";
export { folder } from "./durable/folder/folder.js";
export type { Store } from "./durable/store.js";
export type { Delivery, Durable, DurableOptions } from "./durable/types.js";
