import type { Workload } from "../workload.js";
import { chain, oneProc, pairChain, procsOfTen } from "./chain.js";
import { lifts } from "./lift.js";
import { automatonCharger, charger } from "./modes.js";
import { libraryPid, manyMachines, pidLoop } from "./pid.js";
import { diamond, sparse } from "./wide.js";

/** A row that lacks some subjects is compared with those of the row `like`, which computes the same. */
export const workloads: Record<string, { subjects: Workload; like?: string }> = {
  ...Object.fromEntries(
    [10, 100, 1000].flatMap((stages) => {
      const like = `chain of ${stages}`;
      return [
        [like, { subjects: chain(stages) }],
        [`${like}, pairs`, { subjects: pairChain(stages), like }],
        ...(stages > 10 ? [[`${like}, procs of 10`, { subjects: procsOfTen(stages), like }]] : []),
        [`${like}, one proc of names`, { subjects: oneProc(stages, true), like }],
        [`${like}, one proc`, { subjects: oneProc(stages), like }],
      ];
    }),
  ),
  "diamond of 100": { subjects: diamond },
  "PID loop": { subjects: pidLoop },
  "PID loop, library pid": { subjects: libraryPid },
  "10,000 PID loops": { subjects: manyMachines },
  "1 input of 100 changes": { subjects: sparse },
  modes: { subjects: charger },
  automaton: { subjects: automatonCharger },
  lift: { subjects: lifts },
};
