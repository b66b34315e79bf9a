export { prove } from "./prove/prove.js";
// Named by inferred types, so that users' declaration files can spell them.
export type { ProofResult, ProveOptions } from "./prove/results.js";
