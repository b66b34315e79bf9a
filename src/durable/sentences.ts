// Mistakes that both the compiler and the run-time checks report, in the same words.

export type NoSink<Name extends string> =
  `output '${Name}' has no sink: add a function, or null to go without`;
export type NoOutput<Name extends string> = `sink '${Name}' has no output: remove it`;
export type NoInitial<Name extends string> =
  `input '${Name}' is not an event, so it needs a first value: add it to the option initial`;
export type NotPlain<Name extends string> =
  `'${Name}' is not a plain input of the program: remove it from initial`;
export type NoSuchInput<Name extends string> = `the program has no input '${Name}'`;
export type SentClock<Name extends string> = `'${Name}' is the clock, which durable() supplies: leave it out`;
export type WrongInput<Name extends string> = `this value does not fit input '${Name}'`;
