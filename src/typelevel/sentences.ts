// The wording of every mistake. Code that reports one at run time names its type, so the two texts stay the same.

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
export type TwoClocks<Name extends string> = `clock '${Name}' is a second clock: declare only one`;
export type UsedTwice<Name extends string> =
  `resource '${Name}' is used twice: Wormholes allows one use a tick`;
export type NoSuchMode<Name extends string> = `mode '${Name}' does not exist: add it, or go to another`;
export type NotBound<Name extends string> =
  `name '${Name}' is not bound: bind it before this step, or correct the name`;
export type NoNext<Name extends string> = `state '${Name}' has no next value: give it one with .next`;
export type NextTwice<Name extends string> =
  `state '${Name}' has two next values: combine them and call .next once`;
export type NotAState<Name extends string> =
  `name '${Name}' is not a state: declare it with .state, or correct the name`;
export type OpenPipeline = "a pipeline is left open: end it with .as(name) or .to(resource)";
export type StillOpen = "an open proc: close it with .returns()";
export type NoPipeline = "no pipeline is open: start one with .from";
export type UndefinedMode<Name extends string> =
  `mode '${Name}' is not defined: add it with .mode, or correct the name`;
export type DefinedTwice<Name extends string> = `mode '${Name}' is defined twice: keep one .mode for it`;
export type AfterTooEarly = ".after belongs to the mode above it: move it below a .mode";
export type NotABody<Name extends string> =
  `the body of mode '${Name}' must give its proc, still open: return the chain, without .returns`;
export type Unstarted = "an automaton is not a term yet: end it with .start(mode)";
export type OptionsAsPayload<Name extends string> =
  `{ resume } is the fourth argument: pass undefined before it, as the payload of mode '${Name}'`;
export type NotASet = ".readAll() expects a set of resources, as resources() returns it";
export type NotAFold<Name extends string> =
  `fold '${Name}' needs an initial value and a function: write .fold(name, initial, (previous, names) => next)`;
export type NotATest = "a test must be a function of the names, as in ({ arg }) => arg > 0";

// Only the compiler gives these.

export type WrongValue<
  Kind extends string,
  Name extends string,
> = `${Kind} '${Name}' is given a value of the wrong type: give it the type that it declares`;
export type WrongFold<Name extends string> =
  `fold '${Name}' must return the type of its initial value: convert the result, or widen the initial value with 'as'`;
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
export type UncalledDeclaration =
  "this declares a resource only once it is called: write input<T>(), output<T>() or clock()";
export type Uncalled = "this makes a term, but is not called: call it, as in lowPass(1) or edge()";
export type IsAFunction = "a function is not a term: wrap it in arr(), or use .let";
export type IsAProgram = "a program is not a term: wrap it in asTerm()";
export type NotATerm = "this is not a term: build one with proc(), arr() or a signal";
export type NotAProgram = "this must be a program: wrap a proc or term in program(resources, body)";
export type NeedsValue =
  "this term needs a value: select one with a name or a callback, as the third argument";
export type TakesValue = "the body of a program gets no value: start it with proc(), and read an input";
export type WrongArgument = "this term does not take the value of the pipeline: convert the value first";
export type WrongSelection<Name extends string> =
  `name '${Name}' has a type that the term does not take: convert it in a callback, or use a pipeline`;
export type NotAnEvent =
  "this term takes events, and a boolean is one on every tick: put edge() before it, or use heldFor()";
export type NotOnEvents = "perKey needs a term that takes events: put hold() before it";
export type LacksPayload<Name extends string> =
  `mode '${Name}' needs its payload: give a value of the type that it declares`;
export type TakesNoPayload<Name extends string> =
  `mode '${Name}' takes no payload: leave it out, or declare its type`;
export type BadPayload<Name extends string> =
  `the payload of mode '${Name}' may be false or undefined, which mean stay: wrap it in an object`;
export type NotShowable =
  "this must be a term or a program: close a proc with .returns(), or wrap it in program()";
