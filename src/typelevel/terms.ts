// The parts of a term's type, for functions that take a record of terms.

/** Any term. */
export interface AnyTerm {
  /** If this were a function of `never`, an inline term would infer `never` as the type of its argument. */
  readonly "~takes": unknown;
  readonly "~gives": unknown;
  readonly "~reads": { readonly names: (names: never) => string };
  readonly "~writes": { readonly names: (names: never) => string };
}

type NamesIn<Names> = Names extends (names: never) => infer Each ? Each & string : never;

export type ArgumentOf<Each extends AnyTerm> = Each["~takes"] extends (a: infer A) => void ? A : never;
export type ResultOf<Each extends AnyTerm> = Each["~gives"];
export type ReadsOf<Each extends AnyTerm> = NamesIn<Each["~reads"]["names"]>;
export type WritesOf<Each extends AnyTerm> = NamesIn<Each["~writes"]["names"]>;

/** The names that every member of a union of terms is sure to use. A ternary makes such a union. */
export type UsedByAll<Each extends AnyTerm, Side extends "~reads" | "~writes"> = Each[Side]["names"] extends (
  names: infer Names extends string,
) => unknown
  ? Names
  : never;
