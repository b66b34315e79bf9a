export { useProgram } from "./runtime/host/react.js";
