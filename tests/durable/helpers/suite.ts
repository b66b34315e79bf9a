import { describe } from "vitest";
import { sendsSuite } from "./suite-sends.js";
import { sinksSuite } from "./suite-sinks.js";
import { timeSuite } from "./suite-time.js";

/** The tests that both stores must pass. `harness` gives an empty store each time that it is called. */
export function storeSuite(harness) {
  describe("sends", () => sendsSuite(harness));
  describe("time and upgrades", () => timeSuite(harness));
  describe("sinks", () => sinksSuite(harness));
}
