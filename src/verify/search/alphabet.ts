// The alphabet of the Büchi automaton. A letter is all that the formulas can see of a tick.
import type { Truth } from "../../logic/atoms.js";
import { following, type Instant, ORIGIN } from "../../logic/window.js";
import { Inconclusive } from "../model/inconclusive.js";
import type { Budget } from "./budget.js";
import { Ints } from "./packed.js";

/** The time that a tick takes. */
export interface TimeStep {
  /** The time of the tick, if the one before was at the origin. */
  readonly now: Instant;
  /** Whether it takes no time only because the program asked for a tick at once. */
  readonly isForced: boolean;
  /** The root of the trie of its letters, for each set of modes. */
  readonly roots: (number | undefined)[];
}

export interface Letter {
  readonly step: TimeStep;
  /** The id of the set of modes that ran, if the search tells those apart. */
  readonly modes: number;
  /** The truths of the claim's atoms, or `undefined` if the program has failed, which refutes any claim. */
  readonly claimed: readonly Truth[] | undefined;
  readonly assumed: readonly Truth[];
}

/** The number of the letter that stands for no tick at all, after a run has ended. */
export const SILENCE = 0;

/** Numbers the letters, by tries with a branch for each truth value. */
export class Alphabet {
  /** By number. There is none for `SILENCE`. */
  readonly letters: (Letter | undefined)[] = [undefined];
  /** Each node is three children. Where a letter ends, the first is its number. */
  private readonly trie: Ints;
  private readonly steps = new Map<number, TimeStep>();
  private readonly forced: TimeStep = { now: following(ORIGIN, 0), isForced: true, roots: [] };

  /** Unless `isTimed`, no window is in seconds, and all steps are alike. */
  constructor(
    private readonly budget: Budget,
    private readonly isTimed: boolean,
    private readonly maxLetters: number,
  ) {
    this.trie = new Ints(budget);
  }

  stepOf(seconds: number, isForced = false): TimeStep {
    if (isForced && this.isTimed) return this.forced;
    const dt = this.isTimed ? seconds : 0;
    let step = this.steps.get(dt);
    if (!step) {
      this.budget.spend(200);
      this.steps.set(dt, (step = { now: following(ORIGIN, dt), isForced: false, roots: [] }));
    }
    return step;
  }

  numberOf(
    step: TimeStep,
    modes: number,
    claimed: readonly Truth[] | undefined,
    assumed: readonly Truth[],
  ): number {
    let node = this.child((step.roots[modes] ??= this.addNode()), claimed !== undefined);
    if (claimed) for (let index = 0; index < claimed.length; index++) node = this.child(node, claimed[index]);
    for (let index = 0; index < assumed.length; index++) node = this.child(node, assumed[index]);
    if (this.trie.at(node) === 0) {
      if (this.letters.length === this.maxLetters)
        throw new Inconclusive("the predicates combine in too many ways");
      this.budget.spend(200 + 8 * (assumed.length + (claimed?.length ?? 0)));
      this.trie.items[node] = this.letters.length;
      this.letters.push({ step, modes, claimed: claimed?.slice(), assumed: assumed.slice() });
    }
    return this.trie.at(node);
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
