export { useProgram } from "./host/react.js";
