// Strings as integers, so that the solver can compare them.
import { equal } from "../smt/numeric.js";
import { Rational } from "../smt/rational.js";
import { apply, constant, type ExprValue, type Expr } from "../smt/term.js";
import { SymbolicNumber, SymbolicString } from "./value.js";

export class StringTable {
  private readonly codes = new Map<string, bigint>();
  private readonly texts = new Map<bigint, string>();

  /** Every string that has a code so far. */
  get known(): string[] {
    return [...this.codes.keys()];
  }

  codeOf(text: string): Rational {
    if (!this.codes.has(text)) {
      let code = BigInt(this.codes.size);
      while (this.texts.has(code)) code++;
      this.add(text, code);
    }
    return Rational.of(this.codes.get(text)!);
  }

  /** A code that the solver made up stands for a string that is unlike all others. */
  textOf({ numerator: code }: Rational): string {
    if (!this.texts.has(code)) {
      let text = "text";
      for (let count = 2; this.codes.has(text); count++) text = `text ${count}`;
      this.add(text, code);
    }
    return this.texts.get(code)!;
  }

  termOf(value: string | SymbolicString): Expr {
    return typeof value === "string" ? constant(this.codeOf(value)) : value.code;
  }

  equal(a: string | SymbolicString, b: string | SymbolicString): Expr {
    return equal(this.termOf(a), this.termOf(b));
  }

  /** The parts joined. The solver knows nothing of the result. */
  join(parts: readonly (string | SymbolicString | SymbolicNumber)[]): SymbolicString {
    const isNumeric = parts.map((part) => part instanceof SymbolicNumber);
    const compute = (values: readonly ExprValue[]) =>
      this.codeOf(
        (values as Rational[])
          .map((value, index) => (isNumeric[index] ? value.toDouble() : this.textOf(value)))
          .join(""),
      );
    const args = parts.map((part) => (part instanceof SymbolicNumber ? part.term : this.termOf(part)));
    return new SymbolicString(apply("opaque", "Int", args, { name: `text ${isNumeric.join()}`, compute }));
  }

  private add(text: string, code: bigint): void {
    this.codes.set(text, code);
    this.texts.set(code, text);
  }
}
