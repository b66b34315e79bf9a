// Not the global functions, which a user's fake timers replace: `close` must end even if nobody advances them.
import { clearTimeout, setTimeout } from "node:timers";

/** Promises that `close` waits for. */
export class Tasks {
  private running = 0;
  private onIdle: (() => void)[] = [];

  /** Counts a promise until it settles, and gives it back. A rejection is the caller's to handle. */
  track<Result>(task: Promise<Result>): Promise<Result> {
    this.running++;
    task.then(this.finish, this.finish);
    return task;
  }

  private readonly finish = () => {
    if (--this.running === 0) for (const resolve of this.onIdle.splice(0)) resolve();
  };

  /** Resolves when no task is left, or else after `limitMs`. */
  async idle(limitMs?: number): Promise<void> {
    if (this.running === 0) return;
    let timer: ReturnType<typeof setTimeout> | undefined;
    await new Promise<void>((resolve) => {
      this.onIdle.push(resolve);
      if (limitMs !== undefined) timer = setTimeout(resolve, limitMs);
    });
    clearTimeout(timer);
  }
}
