import { type Remote, wrap } from "comlink";
import type { Runner } from "./runner.worker.js";

export type Structure = ReturnType<Runner["load"]>;

const PATIENCE_SECONDS = 2;

/** One worker for one version of the user's code. */
export class Sandbox {
  private readonly worker = new Worker(new URL("./runner.worker.ts", import.meta.url), { type: "module" });
  private readonly runner = wrap<Runner>(this.worker);
  private readonly ready = this.runner.ready();
  isClosed = false;

  /** `onError` hears what the code throws outside of any call, in a timer for instance. */
  constructor(onError: (message: string) => void) {
    this.worker.addEventListener("error", (event) => {
      event.preventDefault();
      onError(event.message);
    });
  }

  async call<Result>(action: (runner: Remote<Runner>) => Promise<Result>): Promise<Result> {
    await this.ready;
    return new Promise((resolve, reject) => {
      const watchdog = setTimeout(() => {
        this.close();
        reject(
          new Error(
            `the code ran for ${PATIENCE_SECONDS} seconds and was stopped: is there an endless loop?`,
          ),
        );
      }, PATIENCE_SECONDS * 1000);
      action(this.runner)
        .then(resolve, reject)
        .finally(() => clearTimeout(watchdog));
    });
  }

  close(): void {
    this.isClosed = true;
    this.worker.terminate();
  }
}
