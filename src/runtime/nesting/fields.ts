// A structure that is compiled in place has its state spread over fields: first its own, and then for each
// child a flag that says whether it has started, and that child's state.
import { makeRef, type Ref } from "../../dsl/resources.js";
import type { Cell } from "../lowering/cells.js";
import type { CoreNest } from "../lowering/layout.js";
import { once } from "../lowering/once.js";

/** V8 does not optimise a much larger function well, and each level of nesting copies the fields. */
const [MAX_SIZE, MAX_DEPTH] = [500, 8];

const field = (initial: unknown) => makeRef("", { kind: "internal", initial });

export const ownCount = ({ structure, children }: CoreNest) =>
  (structure.initial as unknown[]).length - children.length;

/** The fields of a structure, if it is compiled in place. */
export const fieldsOf = /* @__PURE__ */ once((nest: CoreNest): Ref[] | undefined =>
  nest.structure.print && nest.size <= MAX_SIZE && nest.depth <= MAX_DEPTH
    ? [
        ...(nest.structure.initial as unknown[]).slice(0, ownCount(nest)).map(field),
        ...nest.children.flatMap(({ cells }) => [field(false), ...fieldsIn(cells)]),
      ]
    : undefined,
);

export const fieldsIn = (cells: readonly Cell[]): Ref[] =>
  cells.flatMap(({ ref, nest }) => (nest && fieldsOf(nest)) ?? [ref]);

/** From a value for each cell to one for each field. With no values, it gives the initial ones. */
export function spread(cells: readonly Cell[], values: readonly unknown[] | undefined): unknown[] {
  return cells.flatMap(({ ref, nest }, index) => {
    const value = (values ? values[index] : ref.initial) as unknown[];
    if (!nest || !fieldsOf(nest)) return [value];
    const instances = value.slice(ownCount(nest)) as (unknown[] | undefined)[];
    return [
      ...value.slice(0, ownCount(nest)),
      ...nest.children.flatMap((child, at) => [!!instances[at], ...spread(child.cells, instances[at])]),
    ];
  });
}

/** The inverse of `spread`, which takes the fields one by one. */
export function collect(cells: readonly Cell[], next: () => unknown): unknown[] {
  return cells.map(({ nest }) => {
    if (!nest || !fieldsOf(nest)) return next();
    const own = Array.from({ length: ownCount(nest) }, next);
    const instances = nest.children.map((child) => {
      const [hasStarted, instance] = [next(), collect(child.cells, next)];
      return hasStarted ? instance : undefined;
    });
    return [...own, ...instances];
  });
}
