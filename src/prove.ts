export { prove } from "./prove/prove.js";
export type { ProofResult, ProveOptions } from "./prove/results.js";
