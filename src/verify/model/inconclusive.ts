/** Thrown to end a search with the verdict "unknown". It never reaches the user. */
export class Inconclusive {
  /** `isSizeLimit` is true if the search was too large, so that the report should say what grew. */
  constructor(
    readonly reason: string,
    readonly isSizeLimit = true,
  ) {}
}
