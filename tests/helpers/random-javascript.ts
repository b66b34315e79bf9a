// The source of random functions of (x, y, i, b, v, s): two doubles, a small integer, a boolean, anything and a string.
import fc from "fast-check";

const oneOf = (text) => fc.constantFrom(...text.split(" "));

/** A template literal whose parts are arbitraries of source text. */
const source = (strings, ...parts) =>
  fc.tuple(...parts).map((texts) => String.raw({ raw: strings }, ...texts));

const either = (depth, ...choices) =>
  fc.oneof({ maxDepth: depth, depthIdentifier: "javascript" }, ...choices);

const MATH = "abs floor ceil round trunc sign sqrt exp expm1 log sin atan tanh fround";
const NUMBERS = "x y x y i 0 (-0) 1 (-1) 2 3 0.5 0.1 (-2.5) 1e308 5e-324 NaN Infinity (-Infinity)";

/** Arithmetic alone. */
export const { number: numberExpressions } = fc.letrec((tie) => {
  const number = tie("number");
  return {
    number: either(
      3,
      oneOf(NUMBERS),
      { weight: 4, arbitrary: source`(${number} ${oneOf("+ - * / %")} ${number})` },
      source`(-${number})`,
      source`Math.${oneOf(MATH)}(${number})`,
      source`Math.${oneOf("min max min max pow hypot atan2")}(${number}, ${number})`,
      source`(${number} ${oneOf("< <= > >= === !==")} ${number} ? ${number} : ${number})`,
      source`(${number} ${oneOf("|| &&")} ${number})`,
      source`(${number} ${oneOf("**2 |0 >>>0 &7 >>1")})`,
      source`(+${oneOf("Number.isInteger Number.isSafeInteger Number.isFinite isNaN")}(${number}))`,
      source`(+Object.is(${number}, ${number}))`,
    ),
  };
});

const VARIABLES = "p q o a";
const LEAVES = `x i i b b v v s p q o a o a 0 1 2 (-0) NaN "" "1" "k" true false null undefined shared shared.list`;

const grammar = fc.letrec((tie) => {
  const [value, list, statement, block] = ["value", "list", "statement", "block"].map(tie);
  const key = oneOf('"k" "m" "length" 0 1 i i s "toString" "twice"');
  const callback = fc.oneof(
    source`(e, n) => (${value}, ${oneOf("e n !e e>i [e,n] e===v")})`,
    oneOf("Boolean (e)=>(p=e) v"),
  );
  const target = fc.oneof(oneOf(VARIABLES), source`${oneOf("o a")}[${key}]`, oneOf("o.k a.length"));
  return {
    list: either(
      3,
      oneOf("a a shared.list [] [1,,3] [x,i] [NaN,undefined] Array(2)"),
      source`[${value}, ...${list}]`,
      source`${list}.${oneOf("map filter flatMap")}(${callback})`,
      source`${list}.${oneOf("slice splice concat fill")}(${oneOf("i 1 -1 i,2 0,i v a")})`,
      source`${list}.${oneOf("reverse() flat() flat(i) with(i,v) toSpliced(i,1) toReversed() sort((e,n)=>e-n) toSorted((e,n)=>e>n)")}`,
      source`[x, y, i].sort(${oneOf("(e,n)=>e-n (e,n)=>n-e (e,n)=>e<n?-1:1 (e,n)=>(e%2)-(n%2)")})`,
      source`Array.from(${fc.oneof(list, oneOf("{length:i} v"))})`,
      source`Object.${oneOf("keys values entries")}(${value})`,
    ),
    value: either(
      3,
      oneOf(LEAVES),
      list,
      source`(${value} ${oneOf("+ - * < >= === !== == != && || ?? & ,")} ${value})`,
      source`(${oneOf("! - + ~ void typeof")} ${value})`,
      source`(${value} ? ${value} : ${value})`,
      source`(${value})${oneOf("?.[ [")}${key}]`,
      source`(${value})?.k.m`,
      source`({ k: ${value}, ...${value}, [${key}]: ${value} })`,
      source`(${key} in ${value})`,
      source`(${target} ${oneOf("= = += ||= &&= ??=")} ${value})`,
      source`(${oneOf("p++ --q delete@o.k delete@a[0] a.pop() a.shift() a.push(i) a.unshift(b)")})`,
      source`${list}.${oneOf("some every find findIndex findLast forEach")}(${callback})`,
      source`${list}.${oneOf("includes indexOf lastIndexOf at join")}(${value})`,
      source`${list}.${oneOf("reduce reduceRight")}((e, n) => e + n${oneOf(",0 , ,undefined")})`,
      source`(({ k = ${value}, ...rest }, [head, ...tail] = a) => [k, rest, head, tail])(${value})`,
      source`((Math, undefined) => [Math, undefined, ${value}])(i, b)`,
      source`(function (...all) { ${block} return all; })(${value})`,
      source`${oneOf("Object.is Object.hasOwn Array.isArray String Number Boolean Math.max isFinite Object.assign")}(${value}, ${value})`,
      source`\`<\${${value}}>\``,
      source`shared.${oneOf("table.get table.has add counter.plus")}(${value})`,
      source`new shared.Point(${value}).${oneOf("size moved() k")}`,
    ),
    statement: either(
      3,
      source`${value};`,
      source`${target} = ${value};`,
      source`if (${value}) return ${value};`,
      source`if (${value}) throw ${value};`,
      source`if (${value}) { ${block} } else { ${block} }`,
      source`for (let n = 0; n < ${oneOf("2 i")}; n++) { later.push(() => n); if (${value}) ${oneOf("break continue")}; ${block} }`,
      source`for (const e of ${list}.slice(0, 2)) { q = e; ${block} }`,
      source`for (const e of ${list}.slice(0, 2).${oneOf("entries keys")}()) { q = e; ${block} }`,
      source`for (const e in ${oneOf("o shared.k v")}) { p += e; ${block} }`,
      source`outer: do { let n = 0; while (n++ < 2) { if (${value}) ${oneOf("break continue")} outer; p = n; } } while (false);`,
      source`switch (${value}) { case 0: ${block} case ${value}: q = 5; break; default: ${block} case "k": p = 6; }`,
      source`try { ${block} } catch (e) { q = e instanceof TypeError; ${block} }`,
      source`try { ${block} } finally { ${block} }`,
      source`{ ${statement} ${oneOf("let const var")} ${oneOf("x z")} = ${value}; }`,
      source`[p, q = 4] = [q, ${value}];`,
    ),
    block: fc.array(statement, { minLength: 1, maxLength: 2 }).map((statements) => statements.join(" ")),
  };
});

export const functionBodies = source`
  let p = i, q = b, o = { k: x, m: b ? { k: 1 } : undefined }, a = b ? [1, i] : [o], later = [];
  ${grammar.block} ${grammar.statement}
  return [p, q, o, a, o === a[0], later.map((f) => f()), ${grammar.value}];`.map((text) =>
  text.replaceAll("@", " "),
);
