export { useProgram } from "./host/react/use-program.js";
