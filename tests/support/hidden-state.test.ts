// Objects whose state their fields do not show: `equivalent` must neither prove nor refute on a guess.
import { arr } from "molholes";
import { equivalent } from "molholes/logic";
import { expect, test } from "vitest";
import { around } from "../helpers/run.js";
import { areEqual, verdictOn } from "../helpers/stored-ways.js";

const withFields = Object.assign;
const withHidden = (object, key, value) => Object.defineProperty(object, key, { value });
const key = Symbol("key");

const secrets = new WeakMap();
const privately = (object) => secrets.get(object) ?? secrets.set(object, {}).get(object);

class Money {
  currency = "EUR";
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}
class Refund extends Money {}
class InWeakMap {
  currency = "EUR";
  constructor(n) {
    secrets.set(this, n);
  }
}
class BehindHelper {
  currency = "EUR";
  constructor(n) {
    privately(this).n = n;
  }
  read() {
    return privately(this).n;
  }
}
class InClosure {
  constructor(n) {
    this.read = () => n;
  }
}
class NoFields {
  read() {
    return 1;
  }
}
class SecretError extends Error {
  #n;
  constructor(n) {
    super("same");
    this.#n = n;
  }
  read() {
    return this.#n;
  }
  get [Symbol.toStringTag]() {
    return "SecretError";
  }
}

/** Each hides its number, and shows that it does. */
const hidden = {
  "a private field": (n) => new Money(n),
  "an inherited private field": (n) => new Refund(n),
  "a private field of an error": (n) => new SecretError(n),
  "a WeakMap": (n) => new InWeakMap(n),
  "a WeakMap behind a helper": (n) => new BehindHelper(n),
  "a closure in a field": (n) => new InClosure(n),
  "a closure in a record": (n) => ({ read: () => n }),
  "methods and no fields": () => new NoFields(),
  "a new symbol": () => Symbol("same"),
  Headers: (n) => new Headers({ n }),
  "a Promise with the host's bookkeeping": (n) => withFields(Promise.resolve(n), { [key]: Math.random() }),
  "a native class with a field": (n) => withFields(new WeakRef({ n }), { label: "same" }),
  "an iterator": (n) => [n].values(),
};

test.each(Object.entries(hidden))("%s equals only itself, and gives no verdict", (_, make) => {
  const kept = make(1);
  expect([areEqual(kept, make(2)), areEqual(kept, make(1)), areEqual(kept, kept)]).toEqual([
    false,
    false,
    true,
  ]);
  const [one, two, same] = [() => make(1), () => make(2), () => kept];
  expect([verdictOn(one, two), verdictOn(one, one), verdictOn(same, same)]).toEqual([
    "unknown",
    "unknown",
    "proved",
  ]);
});

const remember = (object, name, value) => secrets.set(object, { [name]: value });
const format = (object, options) => `${object.x}${options}`;

class Aliased {
  currency = "EUR";
  constructor(n) {
    const selves = [this];
    secrets.set(selves[0], n);
  }
}
class ByName {
  currency = "EUR";
  constructor(n) {
    remember(this, "n", n);
  }
}
class ByStatics {
  currency = "EUR";
  static of(n) {
    const made = new ByStatics();
    secrets.set(made, n);
    return made;
  }
  static read(made) {
    return secrets.get(made);
  }
}
class ByHandle {
  handle = {};
  constructor(n) {
    secrets.set(this.handle, n);
  }
  read() {
    return secrets.get(this.handle);
  }
}
class PassesItself {
  constructor(options) {
    this.x = format(this, options).length;
  }
  print(options) {
    return format(this, options) + format(this, true);
  }
}
const sharedMethod = {
  read() {
    return secrets.get(this);
  },
};
const withSecret = (object, n) => (secrets.set(object, n), object);

/** Each may hide its number, but looks like many a class that hides nothing. */
const doubtful = {
  "a WeakMap under another name for this": (n) => new Aliased(n),
  "a WeakMap by field name": (n) => new ByName(n),
  "a WeakMap whose key is a field": (n) => new ByHandle(n),
  "a WeakMap in static methods": (n) => ByStatics.of(n),
  "a class that passes this to a helper": (n) => new PassesItself(n),
  "a method that a record shares": (n) => withSecret({ ...sharedMethod }, n),
  "a field of a record that is not enumerable": (n) => withHidden({}, "n", n),
  "a getter of a record that is not enumerable": () =>
    Object.defineProperty({}, "n", { get: expect.unreachable }),
  "a class for each value": (n) =>
    new (class Boxed {
      unit = "m";
      read() {
        return n;
      }
    })(),
};

test.each(Object.entries(doubtful))("%s is compared by its fields, but is not proved equal", (_, make) => {
  const [one, two] = [() => make(1), () => make(2)];
  expect([areEqual(one(), one()), verdictOn(one, two), verdictOn(two, one)]).toEqual([
    true,
    "unknown",
    "unknown",
  ]);
});

test("two copies of a class with symbol keys are not refuted", () => {
  const make = () => {
    const cents = Symbol("cents");
    return new (class Price {
      [cents] = 1;
    })();
  };
  expect([areEqual(make(), make()), verdictOn(make, make)]).toEqual([false, "unknown"]);
});

test("a hidden field of a record raises no doubt if it is the same on both sides", () => {
  const make = () => withHidden({}, "n", 1);
  expect([verdictOn(make, make), verdictOn(make, () => ({})), verdictOn(() => ({}), make)]).toEqual([
    "proved",
    "unknown",
    "unknown",
  ]);
});

test.each([
  ["beside it", (n) => [new Money(1), n]],
  ["in its own fields", (n) => withFields(new Money(1), { currency: `C${n}` })],
  ["in a symbol's description", (n) => [new Money(1), Symbol(`${n}`)]],
])("a certain difference %s refutes, despite hidden state", (_, make) => {
  expect(
    verdictOn(
      () => make(1),
      () => make(2),
    ),
  ).toBe("refuted");
});

test("a doubt does not undo a likely difference that was found before it", () => {
  const make = () => [new Money(1), new PassesItself(1)];
  expect(areEqual(make(), make())).toBe(false);
});

test.each([
  [() => [new Money(1), () => 1], "output 'y' holds an instance of Money, which cannot be compared by value"],
  [() => () => 1, "output 'y' holds a function,"],
])("the report names the output and the first part in doubt (%#)", (make, reason) => {
  const p = around(arr(make));
  expect(equivalent(p, p, { inputs: { x: [0] } }).report).toContain(reason);
});
