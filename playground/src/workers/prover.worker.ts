// Verifies the rules that the user's code exports. The page cancels a search by ending this worker.
import { expose } from "comlink";
import { type Formula, verify, type VerifyOptions } from "molholes/logic";
import { type Code, evaluate, type Values } from "./evaluate.js";
import { optionsIn } from "./exported-rules.js";

let loaded: ReturnType<typeof evaluate> | undefined;

/** The lines of a report that give the values of each input, and the driver. */
const coverageIn = (report: string) => report.split("\n").filter((line) => /^(Input .*|Driver): /.test(line));

const prover = {
  /** `inputs` names all of the program's inputs, since a driver may supply one that the options do not list. */
  prove(
    code: Code,
    name: string,
    inputs: readonly string[],
    onProgress: NonNullable<VerifyOptions<Values, Values>["onProgress"]>,
  ) {
    const { program, exports } = (loaded ??= evaluate(code));
    const options = optionsIn(exports);
    const result = verify(program, exports[name] as Formula<Values>, { ...options, onProgress });
    const { verdict, states, report } = result;
    const inputsOf = (tick: Values) => Object.fromEntries(inputs.map((input) => [input, tick[input]]));
    return {
      verdict,
      states,
      report,
      coverage: coverageIn(report),
      isVacuous: result.verdict === "proved" && result.vacuous.length > 0,
      run:
        result.verdict === "refuted"
          ? { ticks: result.trace.map(inputsOf), loop: result.loop, cause: result.cause }
          : undefined,
    };
  },
};

export type Prover = typeof prover;
expose(prover);
