export { type Domain, integer, number, oneOf } from "./logic/domain.js";
export {
  always,
  and,
  eventually,
  historically,
  implies,
  inside,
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
export type { VerifyOptions } from "./verify/explore.js";
export { verify, type TickOf } from "./verify/verify.js";
