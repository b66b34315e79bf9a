import { clock, get, identity, input, output, program, resources, run, set, snd, start, arr } from "molholes";

export const engines = ["reference", "portable", "compiled"];

/** A program that runs `term` from the input `x` to the output `y`, with the clock `dt` if asked. */
export function around(term, { timed = false } = {}) {
  const io = resources({ x: input(), y: output(), ...(timed && { dt: clock() }) });
  const body = identity().pipe(get(io.x)).pipe(snd()).pipe(term);
  return program(io, body.pipe(arr((y) => [undefined, y])).pipe(set(io.y)));
}

/** The results of `term` for a list of values. */
export const through = (term, values, options = {}) =>
  [
    ...run(
      around(term),
      values.map((x) => ({ x })),
      options,
    ),
  ].map(({ y }) => y);

export function thrown(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("nothing was thrown");
}

export const range = (length) => Array.from({ length }, (_, index) => index);

/** The results of a timed term. `dt` is one step for all ticks, or a list of steps. */
export function timed(term, dt, values, options = {}) {
  const inputs = values.map((x, tick) => ({ x, dt: Array.isArray(dt) ? dt[tick] : dt }));
  return [...run(around(term, { timed: true }), inputs, options)].map(({ y }) => y);
}

export const faults = (action) => thrown(action).faults.map(({ code, name }) => `${code} ${name}`);

export const timedMachine = (term, options?) => start(around(term, { timed: true }), options);
export const repeat = (length, value) => range(length).map(() => value);
