// npm run bench:prove: the time that `prove` takes on each problem, in a new process, with the solver's start included.
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { figure, median, row, RUNS, script, table } from "../report.js";
import { problems } from "./problems.js";

interface Measurement {
  verdict: string;
  arithmetic: string;
  seconds: number;
}

if (process.argv[2] !== undefined) {
  const started = performance.now();
  const { verdict, arithmetic } = await problems[Number(process.argv[2])]![2]();
  console.log(JSON.stringify({ verdict, arithmetic, seconds: (performance.now() - started) / 1000 }));
} else {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, median of ${RUNS}`);
  table("problem", "verdict", "arithmetic", "seconds");
  problems.forEach(([name, expected], index) => {
    const runs = Array.from({ length: RUNS }, () =>
      script<Measurement>(fileURLToPath(import.meta.url), String(index)),
    );
    const wrong = runs.find(({ verdict }) => verdict !== expected);
    if (wrong) process.exitCode = 1;
    const { verdict, arithmetic } = wrong ?? runs[0]!;
    row(name, verdict, arithmetic, figure(median(runs.map(({ seconds }) => seconds))));
  });
}
