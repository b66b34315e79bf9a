export { falsify, type Falsification } from "./verify/falsify.js";
