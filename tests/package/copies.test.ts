import * as ours from "molholes";
import { connect, poll } from "molholes/host";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { scratch } from "../helpers/compilers.js";

const { folder, remove } = scratch({});
afterAll(remove);
cpSync("dist", join(folder, "dist"), { recursive: true });
const [theirs, theirHost] = await Promise.all(
  ["index", "host"].map((entry) => import(join(folder, `dist/${entry}.js`))),
);

const io = ours.resources({ x: ours.input() });
const p = ours.program(io, ours.get(io.x));

test.each([
  () => ours.start(theirs.program({}, theirs.identity())),
  () => ours.identity().pipe(theirs.identity()),
  () => ours.program({}, theirs.proc()),
  () => ours.proc().read(theirs.resources({ x: theirs.input() }).x),
  () => ours.resources({ x: theirs.input() }),
  () => ours.show(theirs.identity()),
  () => connect(p, { sources: { x: theirHost.poll(() => 1) }, sinks: {} }),
  () => connect(p, { sources: { x: poll(() => 1) }, sinks: {}, driver: theirHost.fixedStep(1) }),
])("a value from a second copy of the package is named as such (%#)", (action) => {
  expect(action).toThrow("another copy of molholes");
});
