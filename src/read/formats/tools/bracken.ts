import { type CountsFormat, withCountsIn } from "../format.js";

/** Bracken's estimates for one sample, or combined for several. */
export const bracken: CountsFormat = {
  recognize: (grid) =>
    grid.names().slice(0, 3).join() === "name,taxonomyid,taxonomylvl"
      ? withCountsIn("Bracken", grid, (name) => /^new_est_reads$|_num$/.test(name))
      : undefined,
};
