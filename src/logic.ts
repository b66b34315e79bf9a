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
} from "./logic/formula.js";
export { monitor } from "./logic/monitor.js";
export type { TimeWindow } from "./logic/window.js";
export { check, type Judgement } from "./verify/check.js";
export { equivalent } from "./verify/equivalent.js";
export { assertVerdict, type Blame, type Refutation, type Verification } from "./verify/report/results.js";
export { verify, type TickOf, type VerifyOptions } from "./verify/verify.js";
