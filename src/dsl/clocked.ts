import { accessNode, chain, glueNode, type Node } from "./node.js";
import { anyClock } from "./resources.js";

/** For a term that gets its time in another way: a read whose value is dropped makes its program need a clock. */
export const needingClock = (user: string, horizon: number, body: Node): Node =>
  chain([accessNode("get", anyClock(user), horizon), glueNode(({ split }, x) => split(x)[0]), body]);
