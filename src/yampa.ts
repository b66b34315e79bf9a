export {
  arr,
  comp,
  first,
  loop,
  run,
  step,
  type NormalSF,
  type SF,
  type Step,
} from "./runtime/yampa/core.js";
export { normalize, show } from "./runtime/yampa/translate.js";
