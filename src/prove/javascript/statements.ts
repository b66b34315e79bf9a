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
import { FALSE, type Term, TRUE } from "../smt/term.js";
import type { Value } from "../values/value.js";
import { isObjectValue, truthy } from "./conversions.js";
import type { Execution } from "./execution.js";
import { describeSyntax, evaluate } from "./expressions.js";
import { call } from "./functions.js";
import { ABSENT, makeArray } from "./heap.js";
import { binary } from "./operators.js";
import { bind } from "./patterns.js";
import { chainOf, getProperty, requirePlainArray } from "./properties.js";
import type { Scope } from "./scope.js";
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
export function hoist(scope: Scope, statements: readonly AnyNode[]): Scope {
  for (const statement of statements)
    if (statement.type === "VariableDeclaration" && statement.kind !== "var")
      for (const { id } of statement.declarations)
        for (const name of namesIn(id)) scope.declare(name, ABSENT, statement.kind === "const");
  return scope;
}

/** Functions and classes are hoisted too, so one of them is refused before any of its block runs. */
function openBlock(execution: Execution, scope: Scope, statements: readonly AnyNode[]): Scope {
  if (statements.some(({ type }) => type === "FunctionDeclaration" || type === "ClassDeclaration"))
    execution.refuse("declares a function or a class inside a block", "Use a const with an arrow function.");
  return hoist(scope.child(), statements);
}

export function execute(execution: Execution, scope: Scope, node: AnyNode, label?: string): void {
  execution.spend(1);
  execution.position = node;
  const test = (condition: AnyNode) => truthy(execution, evaluate(execution, scope, condition));
  switch (node.type) {
    case "EmptyStatement":
      return;
    case "ExpressionStatement":
      return void evaluate(execution, scope, node.expression);
    case "VariableDeclaration":
      return declare(execution, scope, node);
    case "BlockStatement": {
      const inner = openBlock(execution, scope, node.body);
      return node.body.forEach((statement) => execute(execution, inner, statement));
    }
    case "IfStatement":
      return void execution.choose(
        test(node.test),
        () => execute(execution, scope, node.consequent),
        () => (node.alternate ? execute(execution, scope, node.alternate) : undefined),
      );
    case "ReturnStatement":
      return execution.jump(RETURN, node.argument ? evaluate(execution, scope, node.argument) : undefined);
    case "ThrowStatement":
      return execution.raise(() => evaluate(execution, scope, node.argument));
    case "BreakStatement":
      return execution.jump(node.label ? labelled("break", node.label.name) : BREAK);
    case "ContinueStatement":
      return execution.jump(node.label ? labelled("continue", node.label.name) : CONTINUE);
    case "LabeledStatement":
      if (node.body.type === "LabeledStatement") execution.refuse("gives a statement two labels");
      return void execution.withTarget(labelled("break", node.label.name), () =>
        execute(execution, scope, node.body, node.label.name),
      );
    case "WhileStatement":
      return repeat(execution, label, {
        before: () => test(node.test),
        body: () => execute(execution, scope, node.body),
      });
    case "DoWhileStatement":
      return repeat(execution, label, {
        body: () => execute(execution, scope, node.body),
        after: () => test(node.test),
      });
    case "ForStatement": {
      let inner = hoist(scope.child(), node.init ? [node.init] : []);
      if (node.init?.type === "VariableDeclaration") declare(execution, inner, node.init);
      else if (node.init) evaluate(execution, inner, node.init);
      inner = inner.copy();
      return repeat(execution, label, {
        before: () => (node.test ? truthy(execution, evaluate(execution, inner, node.test)) : TRUE),
        body: () => execute(execution, inner, node.body),
        after() {
          inner = inner.copy();
          if (node.update) evaluate(execution, inner, node.update);
          return TRUE;
        },
      });
    }
    case "ForInStatement":
    case "ForOfStatement":
      return executeForOf(execution, scope, node, label);
    case "SwitchStatement":
      return executeSwitch(execution, scope, node);
    case "TryStatement":
      return executeTry(execution, scope, node);
    default:
      execution.refuse(`uses this kind of syntax: ${describeSyntax(node)}`);
  }
}

function declare(execution: Execution, scope: Scope, { kind, declarations }: VariableDeclaration): void {
  if (kind.endsWith("using")) execution.refuse("has a using declaration");
  for (const { id, init } of declarations)
    if (init || kind !== "var")
      bind(execution, scope, id, init ? evaluate(execution, scope, init) : undefined, true);
}

interface Loop {
  /** The conditions for going on, before and after the body. */
  readonly before?: () => Term;
  readonly body: () => void;
  readonly after?: () => Term;
}

function repeat(execution: Execution, label: string | undefined, { before, body, after }: Loop): void {
  const { position, path: entry } = execution;
  const leaveUnless = (condition = TRUE) => execution.choose(not(condition), () => execution.jump(BREAK));
  const turn = label === undefined ? body : () => execution.withTarget(labelled("continue", label), body);
  execution.withTarget(BREAK, () => {
    for (let uncertainTurns = 0; uncertainTurns <= MAX_UNCERTAIN_TURNS;) {
      leaveUnless(before?.());
      execution.withTarget(CONTINUE, turn);
      leaveUnless(after?.());
      if (execution.path === entry) continue;
      execution.stopIfImpossible();
      uncertainTurns++;
    }
    execution.position = position;
    execution.abandon(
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
  execution: Execution,
  scope: Scope,
  node: ForOfStatement | ForInStatement,
  label: string | undefined,
): void {
  const { left, right, body } = node;
  const isDeclaration = left.type === "VariableDeclaration";
  const open = () => hoist(scope.child(), [left]);
  const { list, method } = (node.type === "ForOfStatement" && iteratorCall(right)) || { list: right };
  execution.split(evaluate(execution, open(), list), (source) => {
    const array = node.type === "ForInStatement" ? keysForLoop(execution, source) : source;
    requirePlainArray(execution, array);
    if (method && !isOriginal(getProperty(execution, array, method), method))
      execution.refuse(`calls a ${method}() of its own`);
    let count = 0;
    repeat(execution, label, {
      before: () => truthy(execution, binary(execution, "<", count, getProperty(execution, array, "length"))),
      body() {
        const [inner, index] = [open(), count++];
        const value = method === "keys" ? index : getProperty(execution, array, String(index));
        // A key that has been deleted meanwhile is passed over.
        if (node.type === "ForInStatement")
          execution.choose(not(truthy(execution, binary(execution, "in", value, source))), () =>
            execution.jump(CONTINUE),
          );
        const item = method === "entries" ? makeArray(execution, [index, value]) : value;
        bind(execution, inner, isDeclaration ? left.declarations[0]!.id : left, item, isDeclaration);
        execute(execution, inner, body);
      },
    });
  });
}

function keysForLoop(execution: Execution, object: Value): Value {
  const inheritsKeys =
    isObjectValue(object) &&
    chainOf(execution, object).some((each) => each !== object && Object.keys(each).length > 0);
  if (!isObjectValue(object) || inheritsKeys)
    execution.abandon("uses for…in on something other than a plain record");
  return call(execution, Object.keys, undefined, [object]);
}

function executeSwitch(execution: Execution, outer: Scope, { discriminant, cases }: SwitchStatement): void {
  const subject = evaluate(execution, outer, discriminant);
  const statements = cases.flatMap(({ consequent }) => consequent);
  const scope = openBlock(execution, outer, statements);
  // A test is evaluated only if none before it has matched.
  let unmatched = TRUE;
  const entries = cases.map(({ test }) => {
    if (!test) return undefined;
    const matches = () => binary(execution, "===", subject, evaluate(execution, scope, test));
    const entry =
      unmatched === FALSE
        ? FALSE
        : and(
            unmatched,
            truthy(
              execution,
              execution.choose(unmatched, matches, () => false),
            ),
          );
    unmatched = and(unmatched, not(entry));
    return entry;
  });
  execution.withTarget(BREAK, () => {
    let entered = FALSE;
    cases.forEach(({ consequent }, index) => {
      entered = or(entered, entries[index] ?? unmatched);
      execution.choose(entered, () =>
        consequent.forEach((statement) => execute(execution, scope, statement)),
      );
    });
  });
}

function executeTry(execution: Execution, scope: Scope, { block, handler, finalizer }: TryStatement): void {
  const runBlock = () => execute(execution, scope, block);
  const recover = (error: Value) => {
    const { param, body } = handler!;
    const inner = scope.child();
    for (const name of namesIn(param ?? null)) inner.declare(name, ABSENT);
    if (param) bind(execution, inner, param, error, true);
    execute(execution, inner, body);
  };
  const body = handler ? () => execution.tryCatch(runBlock, recover) : runBlock;
  if (finalizer) execution.tryFinally(body, () => execute(execution, scope, finalizer));
  else body();
}
