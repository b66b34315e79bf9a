// Runs Z3 in a worker thread, so that it can be stopped at any time. Threads are kept for the next proof, since one
// takes half a second to start, but an idle one does not keep the process alive.
import type { Worker } from "node:worker_threads";
import { MolholesError } from "../../support/errors.js";
import { afterCpuSeconds } from "./cpu-timer.js";

export interface SolverHost {
  readonly Worker: typeof Worker;
  readonly solverPath: string;
}

/**
 * The worker's code is a string, so that it needs no file of its own under a bundler or a test runner. A short query
 * runs in the worker itself. A long one runs in Z3's own thread, where it can be interrupted. The text is copied to the
 * heap, because the package's wrapper passes a string on a stack that the other thread can outlive.
 */
const WORKER_SOURCE = `
const { parentPort, workerData } = require("node:worker_threads");
const ignore = () => {};
require(workerData).init({ print: ignore, printErr: ignore }).then(({ Z3, em }) => {
  const contexts = new Map();
  let running;
  async function evaluate({ session, text, isLong }) {
    if (!contexts.has(session)) {
      const config = Z3.mk_config();
      contexts.set(session, Z3.mk_context(config));
      Z3.del_config(config);
    }
    const context = contexts.get(session);
    const bytes = Buffer.from(text + "\\0");
    const pointer = em._malloc(bytes.length);
    em.HEAPU8.set(bytes, pointer >>> 0);
    running = context;
    const answer = isLong
      ? await em.async_call(() => em._async_Z3_eval_smtlib2_string(context, pointer))
      : em.ccall("Z3_eval_smtlib2_string", "string", ["number", "number"], [context, pointer]);
    running = undefined;
    em._free(pointer);
    return answer;
  }
  parentPort.on("message", async (message) => {
    if (message === "interrupt") return running && Z3.interrupt(running);
    if (message !== "reset") return parentPort.postMessage(await evaluate(message));
    contexts.forEach((context) => Z3.del_context(context));
    contexts.clear();
  });
  parentPort.postMessage("ready");
});`;

export interface SolverQuery {
  readonly session: number;
  readonly text: string;
  readonly isLong: boolean;
}

/** The solver was stopped, or it crashed, as it does when it runs out of memory. */
export class Interrupted extends Error {}

// In milliseconds.
const INTERRUPT_EVERY = 10;
const MAX_IDLE_TIME = 30_000;

/** A worker that takes more processor time than this to stop is replaced. */
const SECONDS_TO_STOP = 1.5;

const MAX_IDLE_THREADS = 2;

const idle: SolverThread[] = [];

export class SolverThread {
  private worker: Worker | undefined;
  /** The answer that the worker has yet to give. `undefined` means that the worker has ended. */
  private pending:
    { settle(answer: string | undefined): void; readonly answer: Promise<string | undefined> } | undefined;
  private hasStarted = false;
  private failure: unknown;
  /** Resolves when the last user's work has stopped. */
  private cleared: Promise<unknown> = Promise.resolve();
  private retirement: ReturnType<typeof setTimeout> | undefined;

  private constructor(private readonly host: SolverHost) {}

  static acquire(host: SolverHost): SolverThread {
    const thread = idle.pop() ?? new SolverThread(host);
    clearTimeout(thread.retirement);
    if (!thread.worker) thread.spawn();
    thread.worker!.ref();
    return thread;
  }

  /** Resolves when it is ready for queries. */
  async start(signal: AbortSignal): Promise<void> {
    await unlessAborted(this.cleared, signal);
    if (!this.worker) this.spawn();
    if (!this.hasStarted && this.pending) await unlessAborted(this.pending.answer, signal);
    if (!this.hasStarted)
      throw new MolholesError("solver-failed", "prove() could not start z3-solver", { cause: this.failure });
  }

  /** One query at a time. After an interruption, call `clear` and `start` before the next. */
  async ask(query: SolverQuery, signal: AbortSignal): Promise<string> {
    if (!this.worker || signal.aborted) throw new Interrupted();
    const answer = this.expectAnswer();
    this.worker.postMessage(query);
    const text = await unlessAborted(answer, signal);
    if (text === undefined) throw new Interrupted();
    return text;
  }

  /** Stops the query that is running, and drops all sessions. */
  clear(): void {
    this.cleared = this.cleared.then(async () => {
      const { worker, pending } = this;
      if (!worker || !this.hasStarted) return;
      if (pending) {
        // An interrupt that comes before the query has begun is lost.
        const interrupter = setInterval(() => worker.postMessage("interrupt"), INTERRUPT_EVERY);
        interrupter.unref?.();
        worker.postMessage("interrupt");
        await pending.answer.finally(afterCpuSeconds(SECONDS_TO_STOP, () => this.end()));
        clearInterval(interrupter);
      }
      this.worker?.postMessage("reset");
    });
  }

  release(): void {
    if (idle.length >= MAX_IDLE_THREADS) return this.end();
    this.clear();
    this.worker?.unref();
    this.retirement = setTimeout(() => this.end(), MAX_IDLE_TIME);
    this.retirement.unref?.();
    idle.push(this);
  }

  private spawn(): void {
    const { Worker, solverPath } = this.host;
    // The parent's flags may name loaders that the worker does not need.
    const worker = (this.worker = new Worker(WORKER_SOURCE, {
      eval: true,
      workerData: solverPath,
      execArgv: [],
    }));
    this.hasStarted = false;
    void this.expectAnswer();
    worker.on("message", (answer: string) => {
      if (this.worker !== worker) return;
      this.hasStarted = true;
      this.pending?.settle(answer);
    });
    worker.on("error", (error) => (this.failure = error));
    worker.on("exit", () => this.worker === worker && this.end());
  }

  private end(): void {
    void this.worker?.terminate();
    this.worker = undefined;
    this.pending?.settle(undefined);
  }

  private expectAnswer(): Promise<string | undefined> {
    let resolve: (answer: string | undefined) => void;
    const answer = new Promise<string | undefined>((each) => (resolve = each));
    this.pending = { answer, settle: (text) => ((this.pending = undefined), resolve(text)) };
    return answer;
  }
}

function unlessAborted<Result>(promise: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(new Interrupted());
    if (signal.aborted) return abort();
    signal.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
