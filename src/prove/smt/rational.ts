// Exact fractions, and their conversion to and from doubles.

const abs = (n: bigint) => (n < 0n ? -n : n);

function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a;
}

const bitLength = (n: bigint) => n.toString(2).length;

/** Always in lowest terms, with a positive denominator. */
export class Rational {
  private constructor(
    readonly numerator: bigint,
    readonly denominator: bigint,
  ) {}

  static of(numerator: bigint, denominator = 1n): Rational {
    if (denominator === 1n) return new Rational(numerator, 1n);
    const divisor = gcd(abs(numerator), abs(denominator)) * (denominator < 0n ? -1n : 1n);
    return new Rational(numerator / divisor, denominator / divisor);
  }

  /** The exact value of a finite double. */
  static ofDouble(value: number): Rational {
    let exponent = 0n;
    for (; !Number.isInteger(value); exponent++) value *= 2;
    return new Rational(BigInt(value), 1n << exponent);
  }

  /** Reads text such as `-1.25e3`. */
  static ofDecimal(text: string): Rational {
    const [mantissa = "", exponent = "0"] = text.split("e");
    const [whole = "", fraction = ""] = mantissa.split(".");
    const power = Number(exponent) - fraction.length;
    const scale = 10n ** BigInt(Math.abs(power));
    const digits = BigInt(whole + fraction);
    return power < 0 ? Rational.of(digits, scale) : Rational.of(digits * scale);
  }

  /** The fraction that a programmer means by a double: 1/10 for `0.1`, and 1/60 for `1 / 60`. It rounds back to it. */
  static intendedBy(value: number): Rational {
    if (Number.isSafeInteger(value)) return Rational.of(BigInt(value));
    if (Number(value.toPrecision(12)) !== value) {
      // The convergents of the continued fraction.
      let [p, q, previousP, previousQ] = [Math.floor(value), 1, 1, 0];
      for (let rest = value - p; q <= 1e6 && Number.isSafeInteger(p);) {
        if (p / q === value) return Rational.of(BigInt(p), BigInt(q));
        const term = Math.floor(1 / rest);
        [p, q, previousP, previousQ] = [term * p + previousP, term * q + previousQ, p, q];
        rest = 1 / rest - term;
      }
    }
    return Rational.ofDecimal(String(value));
  }

  get isInteger(): boolean {
    return this.denominator === 1n;
  }

  get sign(): number {
    return this.numerator > 0n ? 1 : this.numerator < 0n ? -1 : 0;
  }

  plus({ numerator, denominator }: Rational): Rational {
    if (denominator === this.denominator) return Rational.of(this.numerator + numerator, denominator);
    const sum = this.numerator * denominator + numerator * this.denominator;
    return Rational.of(sum, this.denominator * denominator);
  }

  times({ numerator, denominator }: Rational): Rational {
    return Rational.of(this.numerator * numerator, this.denominator * denominator);
  }

  inverse(): Rational {
    return Rational.of(this.denominator, this.numerator);
  }

  floor(): Rational {
    const quotient = this.numerator / this.denominator;
    return Rational.of(this.numerator < 0n && !this.isInteger ? quotient - 1n : quotient);
  }

  /** Negative, zero or positive, as this is below, equal to or above `other`. */
  compare(other: Rational): number {
    const [left, right] = [this.numerator * other.denominator, other.numerator * this.denominator];
    return left < right ? -1 : left > right ? 1 : 0;
  }

  /** The nearest double, with ties to even, as IEEE 754 rounds. It may be infinite. */
  toDouble(): number {
    if (this.isInteger) return Number(this.numerator);
    const [size, { denominator }] = [abs(this.numerator), this];
    const scaled = (exponent: number): [bigint, bigint] =>
      exponent < 0 ? [size << BigInt(-exponent), denominator] : [size, denominator << BigInt(exponent)];
    const estimate = bitLength(size) - bitLength(denominator);
    const [top, bottom] = scaled(estimate);
    // The exponent of the last of the 53 bits. Subnormal numbers have fewer bits.
    const exponent = Math.max(estimate - (top < bottom ? 53 : 52), -1074);
    const [dividend, divisor] = scaled(exponent);
    const [quotient, twiceRest] = [dividend / divisor, 2n * (dividend % divisor)];
    const isUp = twiceRest > divisor || (twiceRest === divisor && quotient % 2n === 1n);
    return this.sign * Number(isUp ? quotient + 1n : quotient) * powerOfTwo(exponent);
  }

  get isDouble(): boolean {
    const nearest = this.toDouble();
    return Number.isFinite(nearest) && Rational.ofDouble(nearest).compare(this) === 0;
  }

  toString(): string {
    return this.isInteger ? String(this.numerator) : `${this.numerator}/${this.denominator}`;
  }
}

/** The language does not promise that `2 ** exponent` is exact. */
function powerOfTwo(exponent: number): number {
  if (exponent >= 0) return Number(1n << BigInt(exponent));
  return exponent < -1000 ? powerOfTwo(exponent + 1000) * powerOfTwo(-1000) : 1 / powerOfTwo(-exponent);
}
