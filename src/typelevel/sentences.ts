// The wording of every mistake. dsl/faults.ts returns these types, so the run-time text cannot drift.

export type ReadTwice<Name extends string> =
  `input '${Name}' is read twice: read it once and reuse the value`;
export type WrittenTwice<Name extends string> =
  `output '${Name}' is written twice: combine the values and write it once`;
export type NeverRead<Name extends string> =
  `input '${Name}' is never read: read it once, or remove it from the resources`;
export type NeverWritten<Name extends string> =
  `output '${Name}' is never written: write it once, or remove it from the resources`;
export type ReadsOutput<Name extends string> =
  `output '${Name}' cannot be read: keep the value in an internal resource`;
export type WritesInput<Name extends string> =
  `input '${Name}' cannot be written: write to an output or an internal resource`;
export type Undeclared<
  Kind extends string,
  Name extends string,
> = `${Kind} '${Name}' is not declared: add it to the resources of the program`;
export type BoundTwice<Name extends string> = `name '${Name}' is bound twice: choose another name`;
export type Uneven<
  Kind extends string,
  Name extends string,
  Branch extends string,
> = `${Kind} '${Name}' is not used by branch '${Branch}': use it in every branch, or outside the choice`;
export type Repeated<
  Kind extends string,
  Name extends string,
  Owner extends string,
> = `${Kind} '${Name}' cannot be used inside ${Owner}, which may run it any number of times: use it outside`;
export type UsedTwice<Name extends string> =
  `resource '${Name}' is used twice: Wormholes allows one use a tick`;
export type NoSuchMode<Name extends string> = `mode '${Name}' does not exist: add it, or go to another`;

// These have no run-time twin, since there every name and value is known.

export type WrongValue<
  Kind extends string,
  Name extends string,
> = `${Kind} '${Name}' is given a value of the wrong type: give it the type that it declares`;
export type Ambiguous<Name extends string> =
  `resource '${Name}' is only one of several that this could be: name one, or use unchecked()`;
export type UnknownNames =
  "a resource name is not known to the checker: use literal names, or wrap the resources in unchecked()";
export type UnknownBinding = "this name is not known to the checker: bind the value under one literal name";
export type WrongPayload<Name extends string> =
  `mode '${Name}' is given the wrong payload: pass goTo the type that the mode takes`;
export type NotAMode<Name extends string> =
  `mode '${Name}' has the wrong shape: make it a closed term from [input, payload] to [result, transition]`;
export type NoTransition = "this names no known mode: pass goTo('name'), with a literal name";
export type NotAResource = "this is not a resource of a known kind: take it from what resources() returns";
