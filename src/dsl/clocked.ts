import { accessNode, chain, glueNode, type Node } from "./node.js";
import { anyClock } from "./resources.js";

/** Makes the program around `body` need a clock, by reading it and dropping the value. `body` gets `dt` in another way. */
export const needingClock = (user: string, horizon: number, body: Node): Node =>
  chain([accessNode("get", anyClock(user), horizon), glueNode(({ split }, x) => split(x)[0]), body]);
