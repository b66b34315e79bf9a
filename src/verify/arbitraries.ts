// The random inputs of `falsify`. This and falsify.ts are the only modules that load fast-check, an optional peer.
import fc, { type Arbitrary } from "fast-check";
import type { NumberRange } from "../logic/domain.js";
import type { Values } from "../support/values.js";
import type { ValueSet } from "./model/inputs.js";
import type { Problem } from "./model/problem.js";
import type { Stretch } from "./random-run.js";

/** An entry of `inputs` that is the user's own arbitrary. */
export interface GivenArbitrary {
  readonly kind: "arbitrary";
  readonly arbitrary: Arbitrary<unknown>;
}

/** An evenly drawn number is one of this many steps across its range. */
const STEPS = 1000;

/** How far from its other bound, or from 0, an open range is drawn evenly. */
const OPEN_WIDTH = 1000;

function numbersIn({ kind, min, max }: NumberRange): Arbitrary<number> {
  const largest = kind === "integer" ? Number.MAX_SAFE_INTEGER : Number.MAX_VALUE;
  const whole = { min: Math.max(min, -largest), max: Math.min(max, largest) };
  const low = min > -Infinity ? min : Math.min(max, 0) - OPEN_WIDTH;
  const high = max < Infinity ? max : Math.max(min, 0) + OPEN_WIDTH;
  if (kind === "integer")
    return fc.oneof(
      fc.integer({ min: Math.max(low, whole.min), max: Math.min(high, whole.max) }),
      fc.integer(whole),
    );
  // `fc.double` draws evenly from the representable numbers, nearly all of which are tiny or huge.
  const even = fc.nat(STEPS).map((step) => {
    const value = (low / STEPS) * (STEPS - step) + (high / STEPS) * step;
    return Math.min(high, Math.max(low, value));
  });
  const rare = [fc.constantFrom(low, high), fc.double({ ...whole, noNaN: true })];
  return fc.oneof({ arbitrary: even, weight: 6 }, ...rare);
}

const recordOf = (fields: readonly (readonly [string, ValueSet | GivenArbitrary])[]): Arbitrary<Values> =>
  fc
    .tuple(...fields.map(([, values]) => arbitraryOf(values)))
    .map((values) => Object.fromEntries(values.map((value, index) => [fields[index]![0], value])));

function arbitraryOf(values: ValueSet | GivenArbitrary): Arbitrary<unknown> {
  switch (values.kind) {
    case "arbitrary":
      return values.arbitrary;
    case "constant":
      return fc.constant(undefined).map(() => values.value);
    case "union": {
      const { members } = values;
      const constants = members.filter((member) => member.kind === "constant");
      return constants.length === members.length
        ? fc.nat(constants.length - 1).map((index) => constants[index]!.value)
        : fc.oneof({ withCrossShrink: true }, ...members.map(arbitraryOf));
    }
    case "array":
      return fc.tuple(...values.items.map(arbitraryOf));
    case "record":
      return recordOf(values.fields);
    default:
      return numbersIn(values);
  }
}

export const recordsOf = ({ inputs }: Problem<GivenArbitrary>) =>
  recordOf(inputs.map(({ ref, values }) => [ref.name, values]));

/** Noise seldom drives a controller anywhere, so two runs in three hold their inputs for a while. */
export function runsOf(
  records: Arbitrary<Values>,
  maxTicks: number,
  maySleep: boolean,
): Arbitrary<Stretch[]> {
  const sleeps = fc.nat(3).map((draw) => draw === 3);
  return fc.oneof(
    ...[1, Math.ceil(Math.sqrt(maxTicks) / 2), Math.ceil(maxTicks / 2)].map((longest) => {
      const ticks = fc.integer({ min: 1, max: longest });
      const stretch: Arbitrary<Stretch> = maySleep
        ? fc.tuple(records, ticks, sleeps)
        : fc.tuple(records, ticks);
      return fc.array(stretch, {
        minLength: 1,
        maxLength: Math.ceil((2 * maxTicks) / (longest + 1)),
        size: "max",
      });
    }),
  );
}
