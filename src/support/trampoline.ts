/** A recursive function written as a generator: `yield f(x)` stands for the call `f(x)`. */
export type Recursion<Result> = Generator<Recursion<Result>, Result, Result>;

/** Runs a recursion on the heap, since terms nest deeper than the call stack allows. */
export function trampoline<Result>(root: Recursion<Result>): Result {
  const callers: Recursion<Result>[] = [];
  let current: Recursion<Result> | undefined = root;
  let result!: Result;
  while (current) {
    const next: IteratorResult<Recursion<Result>, Result> = current.next(result);
    if (next.done) {
      result = next.value;
      current = callers.pop();
    } else {
      callers.push(current);
      current = next.value;
    }
  }
  return result;
}
