import fc from "fast-check";

fc.configureGlobal({
  seed: Number(process.env.SEED ?? 20_261_218),
  numRuns: Number(process.env.RUNS ?? 100),
});

const SHRINK_SECONDS = 5;
const cpuSeconds = () => process.cpuUsage().user / 1e6;

// fast-check's own time limit would also cut a passing property short, so only shrinking is limited here.
const deadlines = new WeakMap();
for (const sample of [fc.property(fc.nat(), () => true), fc.asyncProperty(fc.nat(), async () => true)]) {
  const prototype = Object.getPrototypeOf(sample);
  const { shrink } = prototype;
  prototype.shrink = function (value) {
    if (!deadlines.has(this)) deadlines.set(this, cpuSeconds() + SHRINK_SECONDS);
    return shrink.call(this, value).takeWhile(() => cpuSeconds() < deadlines.get(this));
  };
}
