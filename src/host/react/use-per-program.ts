import { useState } from "react";
import type { ProgramValue } from "../../dsl/program.js";
import { throwUsageError } from "../../support/arguments.js";

/** React gives up after 25 renders in a row, with a message that does not say why. */
const MAX_CHANGES = 10;

/**
 * Gives the result of `create`, which is called again whenever the program changes. Unlike the cache of `useMemo`,
 * it is state, so React never discards it.
 */
export function usePerProgram<Value>(where: string, program: ProgramValue, create: () => Value): Value {
  // `changes` counts the renders in a row that have each brought a new program.
  const [current, setCurrent] = useState(() => ({ program, value: create(), changes: 0 }));
  if (current.program === program) {
    current.changes = 0;
    return current.value;
  }
  if (current.changes === MAX_CHANGES)
    throwUsageError(
      `${where} is given a new program on every render: build it outside the component, or in useMemo`,
    );
  const next = { program, value: create(), changes: current.changes + 1 };
  setCurrent(next);
  return next.value;
}
