// What must work under a test framework's fake timers. Each check is given the library and `advance(milliseconds)`,
// and returns what it saw beside what it should see. It is plain JavaScript, so that any framework can run it.

const range = (length) => Array.from({ length }, (_, index) => index);

async function* numbers(count) {
  for (let n = 0; n < count; n++) yield n;
}

function setUp({ core, host, signals }) {
  const { clock, input, output, proc, program, resources } = core;
  const io = resources({ x: input(), y: output() });
  const timed = resources({ ...io, dt: clock() });
  const seen = [];
  const run = (p, x, driver) =>
    host.connect(p, { sources: { x }, sinks: { y: (y) => y !== undefined && seen.push(y) }, driver });
  return {
    ...host,
    ...signals,
    seen,
    run,
    echo: program(io, proc().from(io.x).to(io.y)),
    through: (term) => program(timed, proc().from(io.x).pipe(term).to(io.y)),
  };
}

/** These never advance the clock. */
export const untimedChecks = {
  async "a burst is delivered, and the connection ends"(library) {
    const { run, echo, queue, onEvents, onDemand, seen } = setUp(library);
    for (const driver of [onEvents(), onDemand()]) await run(echo, queue(numbers(1100)), driver).done;
    return [seen, [...range(1100), ...range(1100)]];
  },

  async "done settles after stop, though a generator is idle"(library) {
    const { run, echo, queue, seen } = setUp(library);
    let reportIdle;
    const isIdle = new Promise((resolve) => (reportIdle = resolve));
    async function* idle() {
      yield 1;
      await new Promise(() => reportIdle());
    }
    const { stop, done } = run(echo, queue(idle()));
    await isIdle;
    stop();
    await done;
    return [seen, [1]];
  },

  async "runAsync with a signal reads a long source"(library) {
    const { runAsync, echo, seen } = setUp(library);
    async function* records() {
      for await (const x of numbers(3000)) yield { x };
    }
    for await (const { y } of runAsync(echo, records(), { signal: new AbortController().signal }))
      seen.push(y);
    return [seen, range(3000)];
  },
};

export const timedChecks = {
  async "a deadline fires on its millisecond"(library, advance) {
    const { run, through, queue, debounce, onDemand, seen } = setUp(library);
    const { done } = run(through(debounce(60)), queue(numbers(3)), onDemand());
    await advance(0);
    await advance(59_999);
    const early = [...seen];
    await advance(1);
    await done;
    return [
      [early, seen],
      [[], [2]],
    ];
  },

  async "a fixed step ticks once for each step"(library, advance) {
    const { run, echo, poll, fixedStep, seen } = setUp(library);
    const connection = run(
      echo,
      poll(() => 1),
      fixedStep(0.25),
    );
    await advance(0);
    for (const _ of range(20)) await advance(250);
    connection.stop();
    await connection.done;
    return [
      [seen.length, connection.droppedTime],
      [21, 0],
    ];
  },
};

/** This needs a fake clock as well as fake timers. */
export const clockChecks = {
  async "an event between deadlines sees the time that has passed"(library, advance) {
    const { run, through, queue, after, onDemand, seen } = setUp(library);
    let emit;
    const { stop, done } = run(
      through(after(1)),
      queue((next) => ((emit = next), () => {})),
      onDemand(),
    );
    await advance(0);
    for (const milliseconds of [400, 599]) {
      await advance(milliseconds);
      emit("unrelated");
      await advance(0);
    }
    const early = [...seen];
    await advance(1);
    stop();
    await done;
    return [
      [early, seen],
      [[], [true]],
    ];
  },
};
