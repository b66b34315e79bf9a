// Runs measurements in processes of their own, and prints Markdown tables.
import { execFileSync } from "node:child_process";

export const RUNS = Number(process.env.RUNS ?? 3);

export const node = (...args: string[]) => execFileSync(process.execPath, args, { encoding: "utf8" });
export const script = <Result>(...args: string[]) =>
  JSON.parse(node("--expose-gc", "--max-old-space-size=16000", "--import", "tsx", ...args)) as Result;
export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]!;
export const figure = (value?: number) => value?.toLocaleString("en", { maximumSignificantDigits: 3 }) ?? "";
export const row = (...cells: string[]) => console.log(`| ${cells.join(" | ")} |`);

export function table(...titles: string[]) {
  console.log();
  row(...titles);
  row(...titles.map((_, index) => (index > 0 ? "--:" : "---")));
}
