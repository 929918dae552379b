import type { Attributes, RValue, RVector } from "./r-value.js";

/**
 * What a plain JS value cannot show of the R value that it came from: integer storage, a factor's levels, a time
 * zone, a series' frequency, a class. It is used again if the value goes back to R and still fits it.
 */
export interface Origin {
  type: RVector["type"];
  attributes?: Attributes;
  length: number;
  /** The whole R value: of a table or of dates, and of a list for the sake of its scalars. */
  value?: RValue;
  /** What each element of a list or a vector of dates became. */
  items?: unknown[];
}

export const origins = new WeakMap<object, Origin>();
