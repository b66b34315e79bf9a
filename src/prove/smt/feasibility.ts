// Decides whether a condition can be true, by its boolean structure alone, with binary decision diagrams.
// The interpreter asks before it follows a branch. A wrong "yes" only wastes work, so the effort is limited.
import { FALSE, type Expr, TRUE } from "./term.js";

/** A node of a diagram. 0 is false and 1 is true. */
type BddNode = number;

const STEPS_PER_TERM = 500;

// Squaring modulo a large prime scrambles the bits well enough.
const [ALL_SAMPLES, MODULUS, INCREMENT] = [2n ** 512n - 1n, 2n ** 521n - 1n, 3n ** 320n];

const TOO_LARGE = Symbol("too large");

export class Feasibility {
  // The variable that each node tests, and its two successors. Newer variables are nearer to the root.
  private readonly levels = [-1, -1];
  private readonly lows: BddNode[] = [0, 1];
  private readonly highs: BddNode[] = [0, 1];
  private readonly nodes = new Map<string, BddNode>();
  private readonly results = new Map<string, BddNode>();
  private readonly diagrams = new Map<Expr, BddNode>([
    [FALSE, 0],
    [TRUE, 1],
  ]);
  private readonly samples = new Map<Expr, bigint>([
    [FALSE, 0n],
    [TRUE, ALL_SAMPLES],
  ]);
  private random = INCREMENT;
  /** The steps that it has taken in all, and the count at which it gives up on the current term. */
  effort = 0;
  private limit = 0;

  isPossible(condition: Expr): boolean {
    return this.samplesOf(condition) !== 0n || this.diagramOf(condition) !== 0;
  }

  /** Its values under some random assignments, one to a bit. Most conditions that can be true are under one of them. */
  private samplesOf(term: Expr): bigint {
    let bits = this.samples.get(term);
    if (bits !== undefined) return bits;
    const { operator, args } = term;
    const part = (index: number) => this.samplesOf(args[index]!);
    if (operator === "not") bits = ~part(0) & ALL_SAMPLES;
    else if (operator === "and") bits = args.reduce((all, arg) => all & this.samplesOf(arg), ALL_SAMPLES);
    else if (operator === "ite") bits = (part(0) & part(1)) | (~part(0) & part(2));
    else bits = this.random = (this.random * this.random + INCREMENT) % MODULUS;
    this.samples.set(term, bits & ALL_SAMPLES);
    return bits & ALL_SAMPLES;
  }

  private diagramOf(term: Expr): BddNode {
    let diagram = this.diagrams.get(term);
    if (diagram === undefined) this.diagrams.set(term, (diagram = this.build(term)));
    return diagram;
  }

  private build(term: Expr): BddNode {
    const { operator, args } = term;
    if (operator === "not" || operator === "and" || operator === "ite") {
      const parts = args.map((arg) => this.diagramOf(arg));
      this.limit = this.effort + STEPS_PER_TERM;
      try {
        if (operator === "and") return parts.reduce((all, part) => this.ite(all, part, 0));
        return this.ite(parts[0]!, parts[1] ?? 0, parts[2] ?? 1);
      } catch (error) {
        if (error !== TOO_LARGE) throw error;
      }
    }
    // A comparison, or a term whose diagram is too large, counts as a variable of its own.
    return this.node(term.id, 0, 1);
  }

  private node(level: number, low: BddNode, high: BddNode): BddNode {
    if (low === high) return low;
    const key = `${level} ${low} ${high}`;
    let node = this.nodes.get(key);
    if (node === undefined) {
      this.nodes.set(key, (node = this.levels.push(level) - 1));
      this.lows.push(low);
      this.highs.push(high);
    }
    return node;
  }

  private ite(test: BddNode, a: BddNode, b: BddNode): BddNode {
    if (test === 1 || a === b) return a;
    if (test === 0) return b;
    if (a === 1 && b === 0) return test;
    const key = `${test} ${a} ${b}`;
    let result = this.results.get(key);
    if (result !== undefined) return result;
    if (++this.effort > this.limit) throw TOO_LARGE;
    const { levels } = this;
    const level = Math.max(levels[test]!, levels[a]!, levels[b]!);
    const branch = (successors: readonly BddNode[]) => {
      const follow = (node: BddNode) => (levels[node] === level ? successors[node]! : node);
      return this.ite(follow(test), follow(a), follow(b));
    };
    this.results.set(key, (result = this.node(level, branch(this.lows), branch(this.highs))));
    return result;
  }
}
