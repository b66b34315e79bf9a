export {
  InputError,
  MolholesError,
  ProgramError,
  SnapshotError,
  TickError,
  UsageError,
  type Fault,
} from "./support/errors.js";
export {
  assoc,
  constant,
  dup,
  fanout,
  fst,
  identity,
  parallel,
  perm,
  sdup,
  second,
  snd,
  swap,
  unassoc,
} from "./dsl/pairs.js";
export type { Pipeline } from "./dsl/pipeline.js";
export { proc, type Proc } from "./dsl/proc.js";
export { program, type Program } from "./dsl/program.js";
export {
  clock,
  eventInput,
  input,
  internal,
  output,
  resources,
  unchecked,
  type Clock,
  type Declaration,
  type EventInput,
  type Input,
  type Internal,
  type Output,
  type Resource,
  type Unchecked,
} from "./dsl/resources.js";
export { delay, loop, scan } from "./dsl/state.js";
export { arr, comp, first, get, named, set, type Term } from "./dsl/term.js";
export { run, start, type Machine, type StartOptions } from "./runtime/machine.js";
export { show } from "./dsl/show.js";
export type { Snapshot } from "./runtime/snapshot.js";
// Named by the inferred types of generic components, so that users' declaration files can spell them.
export type { Clash, Lacking, Postponed } from "./typelevel/guards.js";
export type { Single } from "./typelevel/resource-verdicts.js";
export type { Initially, Phantom } from "./typelevel/values.js";
export { toMermaid } from "./inspect/diagram.js";
export { firstDifference, type CompareOptions, type Difference } from "./inspect/difference.js";
export { mergeResources } from "./runtime/forms/merge.js";
export { normalForm, normalize, type NormalForm } from "./runtime/forms/normal-form.js";
export { fromYampa, toYampa } from "./runtime/forms/yampa/translate.js";
export type { NormalSF, SF } from "./runtime/forms/yampa/core.js";
export { asTerm } from "./runtime/forms/as-term.js";
export { explain, type Explanation } from "./inspect/explain.js";
