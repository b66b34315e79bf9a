export {
  always,
  and,
  eventually,
  historically,
  implies,
  next,
  not,
  once,
  or,
  previously,
  rule,
  since,
  until,
  type Formula,
  type Rule,
} from "./dsl/logic/formula.js";
export { monitor } from "./dsl/logic/monitor.js";
export type { TimeWindow } from "./dsl/logic/window.js";
export { check, type Judgement } from "./runtime/verify/check.js";
export { equivalent } from "./runtime/verify/equivalent.js";
export { assertVerdict, type Blame, type Refutation, type Verification } from "./runtime/verify/results.js";
export { verify, type TickOf, type VerifyOptions } from "./runtime/verify/verify.js";
