export { prove } from "./prove/prove.js";
// Named by inferred types, so that users' declaration files can spell it.
export type { ProofResult } from "./prove/results.js";
