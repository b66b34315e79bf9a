import type { Truth } from "../../logic/atoms.js";
import { type Budget, Inconclusive } from "./budget.js";
import { Ints } from "./packed.js";

/** All that the formulas see of a tick. */
export interface Letter {
  readonly dt: number;
  /** The truths of the claim's formulas, or `undefined` if the program has thrown. */
  readonly claimed: readonly Truth[] | undefined;
  readonly assumed: readonly Truth[];
}

/** Numbers letters, by a trie with a branch for each truth. */
export class Alphabet {
  readonly letters: Letter[] = [];
  /** Each node is three children. Where a letter ends, the first is its number plus 1. */
  private readonly trie: Ints;

  /** The roots are the first nodes, one for each of `steps`. */
  constructor(
    private readonly budget: Budget,
    private readonly steps: readonly number[],
    private readonly most: number,
  ) {
    this.trie = new Ints(budget);
    steps.forEach(() => this.addNode());
  }

  numberOf(step: number, claimed: readonly Truth[] | undefined, assumed: readonly Truth[]): number {
    let node = this.child(3 * step, claimed !== undefined);
    if (claimed) for (let index = 0; index < claimed.length; index++) node = this.child(node, claimed[index]);
    for (let index = 0; index < assumed.length; index++) node = this.child(node, assumed[index]);
    if (this.trie.at(node) === 0) {
      if (this.letters.length === this.most)
        throw new Inconclusive("the predicates combine in too many ways");
      this.budget.spend(200 + 8 * (assumed.length + (claimed?.length ?? 0)));
      const letter = { dt: this.steps[step]!, claimed: claimed?.slice(), assumed: assumed.slice() };
      this.trie.items[node] = this.letters.push(letter);
    }
    return this.trie.at(node) - 1;
  }

  private child(node: number, truth: Truth): number {
    const at = node + (truth === true ? 1 : truth === false ? 0 : 2);
    if (this.trie.at(at) === 0) {
      const child = this.addNode();
      this.trie.items[at] = child;
    }
    return this.trie.at(at);
  }

  private addNode(): number {
    for (let count = 0; count < 3; count++) this.trie.push(0);
    return this.trie.length - 3;
  }
}
