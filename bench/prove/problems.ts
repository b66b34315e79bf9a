// What `prove` is expected to reach. tests/prove/reach.slow.test.ts checks the verdicts.
import { onDemand } from "molholes/host";
import {
  always,
  and,
  eventually,
  historically,
  implies,
  integer,
  next,
  number,
  once,
  oneOf,
  or,
} from "molholes/logic";
import { prove } from "molholes/prove";
import { debounce, heldFor, pid, regulate } from "molholes/signals";
import { cruiseControl } from "../../examples/cruise-control.js";
import { proveLimiter, proveRoundingLimiter } from "../../examples/proofs/limiter-rules.js";
import { thermostat } from "../../examples/thermostat.js";
import { around, bankAccount, counter, fanControl, gate, heatedRoom } from "./programs.js";

type Problem = readonly [
  name: string,
  expected: "proved" | "refuted",
  run: () => Promise<{ verdict: string; arithmetic: string; report: string }>,
];

const gains = { kp: 0.5, ki: 0.2, kd: 0.1, min: 0, max: 1 };

export const problems: readonly Problem[] = [
  [
    "the thermostat, for all temperatures",
    "proved",
    () =>
      prove(
        thermostat,
        always(
          and(
            implies(
              (t) => t.temperature < t.target - 0.5,
              (t) => t.heater,
            ),
            implies(
              (t) => t.temperature >= t.target + 0.5,
              (t) => !t.heater,
            ),
          ),
        ),
        { inputs: { temperature: number(), target: number() } },
      ),
  ],
  [
    "the gate, for any step",
    "proved",
    () =>
      prove(
        gate,
        always(
          and(
            implies(
              and(
                (t) => t.open,
                next((t) => t.car),
              ),
              next((t) => t.open),
            ),
            implies(
              and(
                (t) => t.open,
                (t) => !t.ticket,
              ),
              eventually((t) => !t.open || t.car || t.ticket, { seconds: 4 }),
            ),
          ),
        ),
        { inputs: { dt: number(0, 0.5), ticket: [undefined, true], car: [false, true] } },
      ),
  ],
  [
    "the gate, under onDemand()",
    "proved",
    () =>
      prove(
        gate,
        always(
          implies(
            and(
              (t) => t.open,
              (t) => !t.ticket,
            ),
            eventually((t) => !t.open || t.car || t.ticket, { seconds: 3 }),
          ),
        ),
        { inputs: { ticket: [undefined, true], car: [false, true] }, driver: onDemand() },
      ),
  ],
  [
    "the fan, for any step",
    "proved",
    () =>
      prove(
        fanControl,
        always(
          and(
            implies(
              (t) => t.press,
              always((t) => t.fan, { seconds: 59.9 }),
            ),
            implies(
              (t) => t.fan,
              or(
                (t) => t.humidity > 60,
                once((t) => t.press, { seconds: 60 }),
              ),
            ),
          ),
        ),
        { inputs: { dt: number(), humidity: number(0, 100), press: [undefined, true] } },
      ),
  ],
  [
    "heldFor",
    "proved",
    () =>
      prove(
        around(heldFor(5)),
        always(
          implies(
            (t) => t.y,
            historically((t) => t.x, { seconds: 4.9 }),
          ),
        ),
        { inputs: { dt: number(), x: [false, true] } },
      ),
  ],
  [
    "debounce",
    "proved",
    () =>
      prove(
        around(debounce<number>(0.3)),
        always(
          implies(
            (t) => t.x !== undefined,
            eventually(
              or(
                (t) => t.y !== undefined,
                next((t) => t.x !== undefined),
              ),
              { seconds: 0.5 },
            ),
          ),
        ),
        { inputs: { dt: number(0, 0.1), x: [undefined, number()] } },
      ),
  ],
  ["a token bucket", "proved", proveLimiter],
  [
    "a bank account with holds",
    "proved",
    () =>
      prove(
        bankAccount,
        always((t) => t.available >= 0),
        {
          inputs: {
            order: [
              undefined,
              {
                kind: oneOf("deposit", "withdraw", "hold", "release", "capture"),
                amount: integer(0, 1_000_000),
              },
            ],
          },
        },
      ),
  ],
  [
    "a thermostat and a room, within a band",
    "proved",
    () =>
      prove(
        heatedRoom,
        always((t) => t.temperature >= 19 && t.temperature <= 21),
        { inputs: { outside: number(-10, 15) } },
      ),
  ],
  [
    "pid, within its limits",
    "proved",
    () =>
      prove(
        around(pid(gains)),
        always((t) => t.y >= 0 && t.y <= 1),
        { inputs: { dt: number(0, 1), x: number(-100, 100) }, arithmetic: "exact" },
      ),
  ],
  [
    "regulate, within its limits",
    "proved",
    () =>
      prove(
        around(regulate(gains)),
        always((t) => t.y >= 0 && t.y <= 1),
        {
          inputs: { dt: number(0, 1), x: [{ setpoint: number(0, 100), measured: number(0, 100) }] },
          arithmetic: "exact",
        },
      ),
  ],
  [
    "cruise control, within its throttle's range",
    "proved",
    () =>
      prove(
        cruiseControl,
        always((t) => t.throttle >= 0 && t.throttle <= 1),
        {
          inputs: {
            dt: number(0, 1),
            pedal: number(0, 1),
            slope: number(-3, 3),
            command: [undefined, "set", "brake", "resume"],
          },
          arithmetic: "exact",
        },
      ),
  ],
  ["a token bucket with a stray Math.round", "refuted", proveRoundingLimiter],
  [
    "a counter that fails after 1,000 events",
    "refuted",
    () =>
      prove(
        counter,
        always((t) => t.clicks <= 1000),
        { inputs: { click: [undefined, true] } },
      ),
  ],
];
