// The time limit of a search, and its reports of progress.
import { Inconclusive } from "../model/inconclusive.js";

declare const performance: { now(): number };

// In milliseconds.
const REPORT_EVERY = 100;
const SHOW_AFTER = 2000;

/** While steps are quick, the clock is read only once in this many. */
const MAX_STRIDE = 128;

const CLEAR_LINE = "\r\u001b[K";

interface Terminal {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

export interface ProgressOptions {
  /** In seconds. */
  readonly timeLimit: number | undefined;
  /** The user's callback. With none, progress is shown on a terminal. */
  readonly report?: (() => void) | undefined;
  /** The line for the terminal. */
  readonly describe: () => string;
}

export class ProgressTimer {
  private readonly start = performance.now();
  private lastRead = this.start;
  private lastReport = this.start;
  private stride = 1;
  private countdown = 1;
  private shownOn: Terminal | undefined;

  constructor(private readonly options: ProgressOptions) {}

  /** Call it after each small piece of work. It throws `Inconclusive` once the time is up. */
  poll(): void {
    if (--this.countdown <= 0) this.readClock();
  }

  /** Removes the line from the terminal. */
  close(): void {
    this.shownOn?.write(CLEAR_LINE);
  }

  private readClock(): void {
    const { timeLimit = Infinity, report } = this.options;
    const now = performance.now();
    if (now - this.start >= timeLimit * 1000)
      throw new Inconclusive(`the search reached its timeLimit, ${timeLimit} s`);
    this.countdown = this.stride = now - this.lastRead < 1 ? Math.min(2 * this.stride, MAX_STRIDE) : 1;
    this.lastRead = now;
    if (now - this.lastReport < REPORT_EVERY) return;
    this.lastReport = now;
    if (report) report();
    else if (now - this.start > SHOW_AFTER) this.show(Math.floor((now - this.start) / 1000));
  }

  private show(seconds: number): void {
    const terminal = (globalThis as { process?: { stderr?: Terminal } }).process?.stderr;
    if (!terminal?.isTTY) return;
    this.shownOn = terminal;
    // A line that wraps could not be cleared.
    const width = (terminal.columns || 80) - 1;
    terminal.write(CLEAR_LINE + `${this.options.describe()}, ${seconds} s`.slice(0, width));
  }
}
