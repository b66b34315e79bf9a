// Lists the rules that the code exports, and has a worker find their verdicts, one after another.
import { proxy, type Remote, wrap } from "comlink";
import { byId, element } from "./dom.js";
import { counted, messageOf } from "./text.js";
import { replay } from "./timeline.js";
import type { Code } from "./workers/evaluate.js";
import type { rulesIn } from "./workers/exported-rules.js";
import type { Prover } from "./workers/prover.worker.js";

type Rules = ReturnType<typeof rulesIn>;
type Verdict = ReturnType<Prover["prove"]>["verdict"];
type Status = Verdict | "waiting" | "searching" | "cancelled" | "error";

const signs: Partial<Record<Status, string>> = { proved: "✓", refuted: "✗", unknown: "?", error: "!" };

function createRow({ name, title }: Rules["list"][number]) {
  const sign = element("span", { className: "sign", ariaHidden: "true" });
  const verdict = element("span", { className: "verdict" });
  const report = element("pre", { tabIndex: 0 });
  const summary = element("summary", {}, sign, element("span", { className: "name" }, title), " ", verdict);
  const details = element("details", {}, summary, report);
  const button = element("button");
  const item = element("li", {}, details, button);
  return {
    name,
    title,
    item,
    show(status: Status, text: string, more = "There is no report yet.") {
      item.className = status;
      [sign.textContent, verdict.textContent, report.textContent] = [signs[status] ?? "…", text, more];
      if (status === "error") details.open = true;
    },
    offer(text?: string, onclick?: () => void) {
      Object.assign(button, { hidden: text === undefined, textContent: text, onclick });
    },
  };
}

type Row = ReturnType<typeof createRow>;

/** All rules share their options, so every proof covers the same runs. */
function showCoverage(lines: readonly string[]): void {
  byId("coverage").hidden = false;
  byId("covered").replaceChildren(...lines.map((line) => element("li", {}, line)));
}

/** The proofs for one version of the code. */
class Search {
  private readonly waiting: Row[] = [];
  private running: Row | undefined;
  private worker: { thread: Worker; prover: Remote<Prover> } | undefined;

  constructor(
    private readonly code: Code,
    private readonly inputs: readonly string[],
    private readonly onIdle: () => void,
  ) {}

  add(row: Row): void {
    row.show("waiting", "waiting");
    row.offer();
    this.waiting.push(row);
    if (!this.running) void this.next();
  }

  /** A search never yields, so only ending its worker stops it. That also frees its memory. */
  stop(): void {
    this.worker?.thread.terminate();
    this.worker = this.running = undefined;
  }

  private abandon(row: Row, ...outcome: Parameters<Row["show"]>): void {
    this.stop();
    row.show(...outcome);
    row.offer("Try again", () => this.add(row));
    void this.next();
  }

  private startWorker() {
    const thread = new Worker(new URL("./workers/prover.worker.ts", import.meta.url), { type: "module" });
    thread.onerror = (event) => {
      event.preventDefault();
      if (this.running) this.abandon(this.running, "error", "not checked", event.message);
    };
    return { thread, prover: wrap<Prover>(thread) };
  }

  private async next(): Promise<void> {
    const row = (this.running = this.waiting.shift());
    if (!row) {
      this.stop();
      return this.onIdle();
    }
    const worker = (this.worker ??= this.startWorker());
    // Progress has a channel of its own, so it may arrive after the verdict.
    const isCurrent = () => worker === this.worker && row === this.running;
    const onProgress = proxy(({ states, depth }: { states: number; depth: number }) => {
      if (isCurrent()) row.show("searching", `${counted(states, "state")}, ${counted(depth, "tick")} deep…`);
    });
    row.show("searching", "searching…");
    row.offer("Cancel", () => this.abandon(row, "cancelled", "cancelled"));
    try {
      const { verdict, states, report, coverage, isVacuous, run } = await worker.prover.prove(
        this.code,
        row.name,
        this.inputs,
        onProgress,
      );
      if (!isCurrent()) return;
      if (verdict === "proved") showCoverage(coverage);
      const text = run ? verdict : `${verdict}, ${counted(states, "state")}`;
      row.show(verdict, isVacuous ? `${text}, but a condition never occurs` : text, report);
      row.offer(run && "Show the run", run && (() => replay({ rule: row.title, ...run })));
    } catch (error) {
      if (!isCurrent()) return;
      row.show("error", "not checked", messageOf(error));
      row.offer();
    }
    void this.next();
  }
}

let search: Search | undefined;

/** A verdict is only true of the text that it was found for. */
export function clearRules(): void {
  search?.stop();
  search = undefined;
  byId("rules").replaceChildren();
  byId("assumption").replaceChildren();
  byId("coverage").hidden = true;
  byId("no-rules").hidden = true;
}

/** Resolves once no rule is left to search. */
export function showRules(code: Code, inputs: readonly string[], { list, assumption }: Rules): Promise<void> {
  clearRules();
  byId("no-rules").hidden = list.length > 0;
  if (list.length > 0 && assumption !== undefined)
    byId("assumption").textContent = `Every rule assumes: ${assumption}.`;
  return new Promise((resolve) => {
    if (list.length === 0) return resolve();
    search = new Search(code, inputs, resolve);
    for (const row of list.map(createRow)) {
      byId("rules").append(row.item);
      search.add(row);
    }
  });
}
