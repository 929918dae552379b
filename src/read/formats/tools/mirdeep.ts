import { type CountsFormat, withCountsIn } from "../format.js";

/** The table of miRDeep2's quantifier, which has totals before the samples and normalized copies after them. */
export const miRDeep: CountsFormat = {
  recognize: (grid) =>
    grid.names().slice(0, 4).join() === "mirna,readcount,precursor,total"
      ? withCountsIn("miRDeep2", grid, (name) => !/^(read_count|precursor|total)$|\(norm\)$/.test(name))
      : undefined,
};
