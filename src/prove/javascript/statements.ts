// Runs statements.
import type {
  AnyNode,
  ForInStatement,
  ForOfStatement,
  SwitchStatement,
  TryStatement,
  VariableDeclaration,
} from "acorn";
import { and, not, or } from "../smt/boolean.js";
import { FALSE, type Expr, TRUE } from "../smt/term.js";
import type { JsValue } from "../values/value.js";
import { isObjectValue, truthy } from "./conversions.js";
import type { Executor } from "./executor.js";
import { describeSyntax, evaluate } from "./expressions.js";
import { call } from "./functions.js";
import { ABSENT, makeArray } from "./heap.js";
import { binary } from "./operators.js";
import { bind } from "./patterns.js";
import { chainOf, getProperty, requirePlainArray } from "./properties.js";
import type { Environment } from "./environment.js";
import { isOriginal, namesIn } from "./syntax.js";

/** A jump goes to the nearest target of its kind, or to the one with its label. */
export const RETURN = {};
const [BREAK, CONTINUE] = [{}, {}];

const labels = new Map<string, object>();

function labelled(kind: "break" | "continue", label: string): object {
  const key = `${kind} ${label}`;
  if (!labels.has(key)) labels.set(key, {});
  return labels.get(key)!;
}

/** The most turns of a loop whose end depends on the state or the inputs. */
const MAX_UNCERTAIN_TURNS = 100;

/** Declares the `let` and `const` names of a block, which are in scope from its start. */
export function hoist(scope: Environment, statements: readonly AnyNode[]): Environment {
  for (const statement of statements)
    if (statement.type === "VariableDeclaration" && statement.kind !== "var")
      for (const { id } of statement.declarations)
        for (const name of namesIn(id)) scope.declare(name, ABSENT, statement.kind === "const");
  return scope;
}

/** Functions and classes are hoisted too, so one of them is refused before any of its block runs. */
function openBlock(executor: Executor, scope: Environment, statements: readonly AnyNode[]): Environment {
  if (statements.some(({ type }) => type === "FunctionDeclaration" || type === "ClassDeclaration"))
    executor.refuse("declares a function or a class inside a block", "Use a const with an arrow function.");
  return hoist(scope.child(), statements);
}

export function execute(executor: Executor, scope: Environment, node: AnyNode, label?: string): void {
  executor.spend(1);
  executor.position = node;
  const test = (condition: AnyNode) => truthy(executor, evaluate(executor, scope, condition));
  switch (node.type) {
    case "EmptyStatement":
      return;
    case "ExpressionStatement":
      return void evaluate(executor, scope, node.expression);
    case "VariableDeclaration":
      return declare(executor, scope, node);
    case "BlockStatement": {
      const inner = openBlock(executor, scope, node.body);
      return node.body.forEach((statement) => execute(executor, inner, statement));
    }
    case "IfStatement":
      return void executor.choose(
        test(node.test),
        () => execute(executor, scope, node.consequent),
        () => (node.alternate ? execute(executor, scope, node.alternate) : undefined),
      );
    case "ReturnStatement":
      return executor.jump(RETURN, node.argument ? evaluate(executor, scope, node.argument) : undefined);
    case "ThrowStatement":
      return executor.raise(() => evaluate(executor, scope, node.argument));
    case "BreakStatement":
      return executor.jump(node.label ? labelled("break", node.label.name) : BREAK);
    case "ContinueStatement":
      return executor.jump(node.label ? labelled("continue", node.label.name) : CONTINUE);
    case "LabeledStatement":
      if (node.body.type === "LabeledStatement") executor.refuse("gives a statement two labels");
      return void executor.withTarget(labelled("break", node.label.name), () =>
        execute(executor, scope, node.body, node.label.name),
      );
    case "WhileStatement":
      return repeat(executor, label, {
        before: () => test(node.test),
        body: () => execute(executor, scope, node.body),
      });
    case "DoWhileStatement":
      return repeat(executor, label, {
        body: () => execute(executor, scope, node.body),
        after: () => test(node.test),
      });
    case "ForStatement": {
      let inner = hoist(scope.child(), node.init ? [node.init] : []);
      if (node.init?.type === "VariableDeclaration") declare(executor, inner, node.init);
      else if (node.init) evaluate(executor, inner, node.init);
      inner = inner.copy();
      return repeat(executor, label, {
        before: () => (node.test ? truthy(executor, evaluate(executor, inner, node.test)) : TRUE),
        body: () => execute(executor, inner, node.body),
        after() {
          inner = inner.copy();
          if (node.update) evaluate(executor, inner, node.update);
          return TRUE;
        },
      });
    }
    case "ForInStatement":
    case "ForOfStatement":
      return executeForOf(executor, scope, node, label);
    case "SwitchStatement":
      return executeSwitch(executor, scope, node);
    case "TryStatement":
      return executeTry(executor, scope, node);
    default:
      executor.refuse(`uses this kind of syntax: ${describeSyntax(node)}`);
  }
}

function declare(executor: Executor, scope: Environment, { kind, declarations }: VariableDeclaration): void {
  if (kind.endsWith("using")) executor.refuse("has a using declaration");
  for (const { id, init } of declarations)
    if (init || kind !== "var")
      bind(executor, scope, id, init ? evaluate(executor, scope, init) : undefined, true);
}

interface LoopParts {
  /** The conditions for going on, before and after the body. */
  readonly before?: () => Expr;
  readonly body: () => void;
  readonly after?: () => Expr;
}

function repeat(executor: Executor, label: string | undefined, { before, body, after }: LoopParts): void {
  const { position, path: entry } = executor;
  const leaveUnless = (condition = TRUE) => executor.choose(not(condition), () => executor.jump(BREAK));
  const turn = label === undefined ? body : () => executor.withTarget(labelled("continue", label), body);
  executor.withTarget(BREAK, () => {
    for (let uncertainTurns = 0; uncertainTurns <= MAX_UNCERTAIN_TURNS;) {
      leaveUnless(before?.());
      executor.withTarget(CONTINUE, turn);
      leaveUnless(after?.());
      if (executor.path === entry) continue;
      executor.stopIfImpossible();
      uncertainTurns++;
    }
    executor.position = position;
    executor.abandon(
      `has a loop that may turn more than ${MAX_UNCERTAIN_TURNS} times`,
      "Give it a constant bound.",
    );
  });
}

/** For `for (const [index, item] of list.entries())`, the list and the name of the method. */
function iteratorCall(node: AnyNode): { list: AnyNode; method: string } | undefined {
  if (node.type !== "CallExpression" || node.optional || node.arguments.length > 0) return undefined;
  const { callee } = node;
  if (callee.type !== "MemberExpression" || callee.computed || callee.property.type !== "Identifier")
    return undefined;
  const method = callee.property.name;
  return method === "entries" || method === "keys" ? { list: callee.object, method } : undefined;
}

function executeForOf(
  executor: Executor,
  scope: Environment,
  node: ForOfStatement | ForInStatement,
  label: string | undefined,
): void {
  const { left, right, body } = node;
  const isDeclaration = left.type === "VariableDeclaration";
  const open = () => hoist(scope.child(), [left]);
  const { list, method } = (node.type === "ForOfStatement" && iteratorCall(right)) || { list: right };
  executor.split(evaluate(executor, open(), list), (source) => {
    const array = node.type === "ForInStatement" ? keysForLoop(executor, source) : source;
    requirePlainArray(executor, array);
    if (method && !isOriginal(getProperty(executor, array, method), method))
      executor.refuse(`calls a ${method}() of its own`);
    let count = 0;
    repeat(executor, label, {
      before: () => truthy(executor, binary(executor, "<", count, getProperty(executor, array, "length"))),
      body() {
        const [inner, index] = [open(), count++];
        const value = method === "keys" ? index : getProperty(executor, array, String(index));
        // A key that has been deleted meanwhile is passed over.
        if (node.type === "ForInStatement")
          executor.choose(not(truthy(executor, binary(executor, "in", value, source))), () =>
            executor.jump(CONTINUE),
          );
        const item = method === "entries" ? makeArray(executor, [index, value]) : value;
        bind(executor, inner, isDeclaration ? left.declarations[0]!.id : left, item, isDeclaration);
        execute(executor, inner, body);
      },
    });
  });
}

function keysForLoop(executor: Executor, object: JsValue): JsValue {
  const inheritsKeys =
    isObjectValue(object) &&
    chainOf(executor, object).some((each) => each !== object && Object.keys(each).length > 0);
  if (!isObjectValue(object) || inheritsKeys)
    executor.abandon("uses for…in on something other than a plain record");
  return call(executor, Object.keys, undefined, [object]);
}

function executeSwitch(
  executor: Executor,
  outer: Environment,
  { discriminant, cases }: SwitchStatement,
): void {
  const subject = evaluate(executor, outer, discriminant);
  const statements = cases.flatMap(({ consequent }) => consequent);
  const scope = openBlock(executor, outer, statements);
  // A test is evaluated only if none before it has matched.
  let unmatched = TRUE;
  const entries = cases.map(({ test }) => {
    if (!test) return undefined;
    const matches = () => binary(executor, "===", subject, evaluate(executor, scope, test));
    const entry =
      unmatched === FALSE
        ? FALSE
        : and(
            unmatched,
            truthy(
              executor,
              executor.choose(unmatched, matches, () => false),
            ),
          );
    unmatched = and(unmatched, not(entry));
    return entry;
  });
  executor.withTarget(BREAK, () => {
    let entered = FALSE;
    cases.forEach(({ consequent }, index) => {
      entered = or(entered, entries[index] ?? unmatched);
      executor.choose(entered, () => consequent.forEach((statement) => execute(executor, scope, statement)));
    });
  });
}

function executeTry(
  executor: Executor,
  scope: Environment,
  { block, handler, finalizer }: TryStatement,
): void {
  const runBlock = () => execute(executor, scope, block);
  const recover = (error: JsValue) => {
    const { param, body } = handler!;
    const inner = scope.child();
    for (const name of namesIn(param ?? null)) inner.declare(name, ABSENT);
    if (param) bind(executor, inner, param, error, true);
    execute(executor, inner, body);
  };
  const body = handler ? () => executor.tryCatch(runBlock, recover) : runBlock;
  if (finalizer) executor.tryFinally(body, () => execute(executor, scope, finalizer));
  else body();
}
