// The work that a folder does unasked, which is retried until it succeeds or the folder closes.
import { retryDelayMs } from "../limits.js";
import { Tasks } from "../tasks.js";

export class Background {
  readonly tasks = new Tasks();
  private readonly sleepers = new Set<() => void>();
  isStopped = false;

  /** `log` hears of failures that belong to no key. */
  constructor(private readonly log: (error: unknown) => void) {}

  /** Tries `action` until it succeeds, with back-off. Gives false if it was still failing when `stop` came. */
  async retry(action: () => Promise<unknown>, onFailure = this.log): Promise<boolean> {
    for (let failures = 1; ; failures++) {
      try {
        await action();
        return true;
      } catch (error) {
        onFailure(error);
      }
      if (!this.isStopped) await this.sleep(retryDelayMs(failures));
      if (this.isStopped) return false;
    }
  }

  /** Calls `step` again and again, until it gives false or `stop` comes. */
  repeat(step: () => Promise<boolean>): Promise<void> {
    const loop = async () => {
      for (let hasMore = true; hasMore && !this.isStopped;)
        await this.retry(async () => (hasMore = await step()));
    };
    return this.tasks.track(loop());
  }

  private sleep(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        this.sleepers.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, milliseconds);
      this.sleepers.add(wake);
    });
  }

  stop(): void {
    this.isStopped = true;
    for (const wake of this.sleepers) wake();
  }
}
