// The wording of mistakes with `useMachine`. The run-time checks name these types, so the two texts cannot drift.

export type InputWithoutValue<Name extends string> =
  `input '${Name}' has no value: add it to the option inputs`;
export type NoSuchInput<Name extends string> =
  `the program has no input '${Name}': remove it, or correct the name`;
export type EventInInputs<Name extends string> =
  `input '${Name}' is an event: pass it to send(), not in inputs`;
export type PlainInputSent<Name extends string> =
  `input '${Name}' is not an event: pass it in the option inputs, or declare it with eventInput()`;
export type ClockGiven<Name extends string> = `clock '${Name}' comes from the driver: remove it`;
export type SinkWithoutOutput<Name extends string> = `sink '${Name}' has no output: remove it`;
