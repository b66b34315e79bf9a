export { arr, comp, first, port, rsf, toProgram, wormhole, type Port, type RSF } from "./dsl/wormholes.js";
