// A monitor of many sensors, each with hysteresis and a timeout. Each subject counts the alarms so far.
import { clock, input, output, proc, program, resources, start } from "molholes";
import { edge, hold, hysteresis, perKey, timeout } from "molholes/signals";
import * as rx from "rxjs";
import { createActor, setup } from "xstate";

/** Takes one reading, `dt` seconds after the last, and gives the number of alarms so far. */
export type Monitor = (key: string, value: number, dt: number) => number;

// RxJS and XState use real timers, so this is longer than any run.
const [LOW, HIGH, SILENCE] = [0.2, 0.9, 3600];

const io = resources({
  dt: clock(),
  readings: input<[string, number][]>(),
  alarms: output<[string, true][] | undefined>(),
});

const sensor = proc<number | undefined>()
  .from("arg")
  .pipe(hold(0))
  .pipe(hysteresis(LOW, HIGH))
  .pipe(edge(false))
  .as("hot")
  .feed("silent", timeout(SILENCE), "arg")
  .returns(({ hot, silent }) => hot ?? silent);

export const fleet = program(io, proc().from(io.readings).pipe(perKey(sensor)).to(io.alarms));

export const monitorOf = (
  step: (inputs: { dt: number; readings: [string, number][] }) => { alarms: unknown[] | undefined },
): Monitor => {
  let count = 0;
  return (key, value, dt) => (count += step({ dt, readings: [[key, value]] }).alarms?.length ?? 0);
};

interface Sensor {
  hot: boolean;
  heard: number;
  older: Sensor;
  newer: Sensor;
}

/** With one timeout for all, a list in order of the last reading is the queue of deadlines. */
function byHand(): Monitor {
  const sensors = new Map<string, Sensor>();
  const alone = (heard: number) => {
    const made = { hot: false, heard, older: undefined, newer: undefined } as unknown as Sensor;
    return (made.older = made.newer = made);
  };
  const unlink = (each: Sensor) => {
    each.older.newer = each.newer;
    each.newer.older = each.older;
    each.older = each.newer = each;
  };
  const [ends, totals] = [alone(Infinity), { now: 0, count: 0 }];
  return (key, value, dt) => {
    totals.now += dt;
    for (; ends.newer.heard + SILENCE < totals.now; totals.count++) unlink(ends.newer);
    let own = sensors.get(key);
    if (!own) sensors.set(key, (own = alone(totals.now)));
    unlink(own);
    own.heard = totals.now;
    own.older = ends.older;
    own.newer = ends;
    ends.older = ends.older.newer = own;
    if (!own.hot && value >= HIGH) totals.count++;
    own.hot = value >= HIGH || (own.hot && value > LOW);
    return totals.count;
  };
}

function withRx(): Monitor {
  const source = new rx.Subject<{ key: string; value: number }>();
  let count = 0;
  source
    .pipe(
      rx.groupBy(({ key }) => key),
      rx.mergeMap((group) =>
        group.pipe(
          rx.scan((hot, { value }) => value >= HIGH || (hot && value > LOW), false),
          rx.timeout({ each: SILENCE * 1000, with: () => rx.of(false, true) }),
          rx.distinctUntilChanged(),
          rx.filter(Boolean),
        ),
      ),
    )
    .subscribe(() => count++);
  return (key, value) => (source.next({ key, value }), count);
}

function withXState(): Monitor {
  let count = 0;
  const machine = setup({
    types: { events: {} as { type: "reading"; value: number } },
    actions: { alarm: () => count++ },
  }).createMachine({
    type: "parallel",
    states: {
      heat: {
        initial: "cool",
        states: {
          cool: { on: { reading: { guard: ({ event }) => event.value >= HIGH, target: "hot" } } },
          hot: {
            entry: "alarm",
            on: { reading: { guard: ({ event }) => event.value <= LOW, target: "cool" } },
          },
        },
      },
      life: {
        initial: "heard",
        on: { reading: ".heard" },
        states: { heard: { after: { [SILENCE * 1000]: "silent" } }, silent: { entry: "alarm" } },
      },
    },
  });
  const actors = new Map<string, { send(event: { type: "reading"; value: number }): void }>();
  return (key, value) => {
    if (!actors.has(key)) actors.set(key, createActor(machine).start());
    actors.get(key)!.send({ type: "reading", value });
    return count;
  };
}

export const subjects: Record<string, () => Monitor> = {
  "hand-written": byHand,
  compiled: () => monitorOf(start(fleet, { engine: "compiled" }).step),
  portable: () => monitorOf(start(fleet, { engine: "portable" }).step),
  rxjs: withRx,
  xstate: withXState,
};
