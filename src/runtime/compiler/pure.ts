import type { Values } from "../../support/values.js";
import { flatten } from "../lowering/flatten.js";
import type { Layout } from "../lowering/layout.js";
import { memoize } from "../../support/memoize.js";
import { ARGUMENT } from "../lowering/plan.js";
import { canGenerateCode, outputRecord } from "./compiled.js";
import { generate, statementOf, loadState } from "./generate.js";
import { reducerOf } from "../interpreters/portable.js";
import { load, quote, registerList } from "./source.js";

/** A tick as a pure function, on inputs that have passed `acceptAll`. Any state may be stepped again. */
export type PureStep = (inputs: Values, state: readonly unknown[]) => [outputs: Values, state: unknown[]];

/** It is compiled, where the host allows that. */
export const pureStepOf = /* @__PURE__ */ memoize((layout: Layout): PureStep => {
  if (!canGenerateCode()) return (inputs, state) => reducerOf(layout)(inputs, state, true);
  const { body, cells, inputs, outputs } = layout;
  const { reads, writes, ops, registers } = flatten(body, { compiles: true, dropResult: true, cells });
  const [results, after] = [outputs, cells.map(({ ref }) => ref)].map((refs) =>
    refs.map((ref) => writes.get(ref)!),
  );
  return generate("i,s", [
    load(ARGUMENT, "undefined"),
    ...inputs.map((ref) => load(reads.get(ref) ?? registers, `i[${quote(ref.name)}]`)),
    ...loadState(cells.map(({ ref }) => reads.get(ref))),
    ...ops.map(statementOf),
    {
      code: `return[${outputRecord(outputs, results!)},[${registerList(after!)}]];`,
      uses: [...results!, ...after!],
    },
  ]) as PureStep;
});
