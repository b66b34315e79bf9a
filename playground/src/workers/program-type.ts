// Types are gone at run time, so the controls are chosen from what the checker knows of the inputs.
import ts from "typescript";

export interface InputType {
  readonly name: string;
  readonly isEvent: boolean;
  readonly kind: "clock" | "number" | "boolean" | "string" | "choice" | "json";
  /** For a choice, its literal values. For JSON, one value of the right shape. */
  readonly values: readonly unknown[];
}

const membersOf = (type: ts.Type) =>
  (type.isUnion() ? type.types : [type]).filter(({ flags }) => !(flags & ts.TypeFlags.Undefined));

function sampleOf(checker: ts.TypeChecker, union: ts.Type, depth = 0): unknown {
  const type = membersOf(union).find(({ flags }) => !(flags & ts.TypeFlags.Null)) ?? union;
  if (type.isStringLiteral() || type.isNumberLiteral()) return type.value;
  if (type.flags & ts.TypeFlags.BooleanLike) return checker.typeToString(type) === "true";
  if (type.flags & ts.TypeFlags.NumberLike) return 0;
  if (type.flags & ts.TypeFlags.StringLike) return "a";
  if (checker.isArrayLikeType(type)) return [];
  if (!(type.flags & ts.TypeFlags.Object) || depth > 2) return null;
  return Object.fromEntries(
    type
      .getProperties()
      .map((field) => [field.name, sampleOf(checker, checker.getTypeOfSymbol(field), depth + 1)]),
  );
}

function kindOf(members: ts.Type[]): InputType["kind"] {
  const all = (flags: ts.TypeFlags) => members.length > 0 && members.every((member) => member.flags & flags);
  if (all(ts.TypeFlags.Number)) return "number";
  if (all(ts.TypeFlags.String)) return "string";
  if (all(ts.TypeFlags.BooleanLiteral) && members.length === 2) return "boolean";
  return all(ts.TypeFlags.StringLiteral | ts.TypeFlags.NumberLiteral | ts.TypeFlags.BooleanLiteral)
    ? "choice"
    : "json";
}

export function findProgram(
  program: ts.Program,
  file: string,
): { name: string; inputs: InputType[] } | undefined {
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(file)!);
  const found =
    module &&
    checker
      .getExportsOfModule(module)
      .findLast((symbol) => checker.getTypeOfSymbol(symbol).getProperty("~step"));
  if (!found) return undefined;
  const [record, , clock] = checker.getTypeArguments(checker.getTypeOfSymbol(found) as ts.TypeReference);
  const inputs = (record?.getProperties() ?? []).map((symbol): InputType => {
    const [{ name }, type] = [symbol, checker.getTypeOfSymbol(symbol)];
    const kind = clock?.isStringLiteral() && clock.value === name ? "clock" : kindOf(membersOf(type));
    const values = (kind === "choice" ? membersOf(type) : [type]).map((member) => sampleOf(checker, member));
    return { name, kind, values, isEvent: Boolean(symbol.flags & ts.SymbolFlags.Optional) };
  });
  return { name: found.name, inputs };
}
