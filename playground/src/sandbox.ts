import { type Remote, wrap } from "comlink";

const PATIENCE_SECONDS = 2;

/** One worker for one version of the user's code. */
export class Sandbox<Api extends { ready: () => boolean }> {
  private readonly remote: Remote<Api>;
  private readonly ready: Promise<unknown>;
  isClosed = false;

  /** `onError` hears what the code throws outside of any call, in a timer for instance. */
  constructor(
    private readonly worker: Worker,
    onError: (message: string) => void,
  ) {
    this.remote = wrap<Api>(worker);
    this.ready = (this.remote as Remote<{ ready: () => boolean }>).ready();
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      onError(event.message);
    });
  }

  async call<Result>(action: (remote: Remote<Api>) => Promise<Result>): Promise<Result> {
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
      action(this.remote)
        .then(resolve, reject)
        .finally(() => clearTimeout(watchdog));
    });
  }

  close(): void {
    this.isClosed = true;
    this.worker.terminate();
  }
}
