// Verifies the rules that the user's code exports. The page cancels a search by ending this worker.
import { expose } from "comlink";
import { type Formula, verify, type VerifyOptions } from "molholes/logic";
import { type Code, evaluate, type Values } from "./evaluate.js";
import { optionsIn } from "./exported-rules.js";

let loaded: ReturnType<typeof evaluate> | undefined;

const prover = {
  prove(code: Code, name: string, onProgress: NonNullable<VerifyOptions<Values, Values>["onProgress"]>) {
    const { program, exports } = (loaded ??= evaluate(code));
    const options = optionsIn(exports);
    const result = verify(program, exports[name] as Formula<Values>, { ...options, onProgress });
    const { verdict, states, report } = result;
    const names = Object.keys(options.inputs);
    const inputsOf = (tick: Values) => Object.fromEntries(names.map((input) => [input, tick[input]]));
    return {
      verdict,
      states,
      report,
      isVacuous: result.verdict === "proved" && result.vacuous.length > 0,
      run:
        result.verdict === "refuted" ? { ticks: result.trace.map(inputsOf), loop: result.loop } : undefined,
    };
  },
};

export type Prover = typeof prover;
expose(prover);
