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
} from "./runtime/forms/yampa/core.js";
export { normalize, show } from "./runtime/forms/yampa/translate.js";
