import { Inconclusive } from "../model/inconclusive.js";

/** An estimate of the past that a search holds, since states can be of any size. */
export class Budget {
  private spent = 0;

  constructor(private readonly bytes: number) {}

  /** A negative amount gives past back. */
  spend(bytes: number): void {
    this.spent += bytes;
    if (bytes > 0 && this.spent > this.bytes)
      throw new Inconclusive(`the search reached its limit of ${Math.round(this.bytes / 2 ** 20)} MB`);
  }
}
