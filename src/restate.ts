export { restate } from "./durable/restate/restate.js";
