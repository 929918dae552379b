import { type CountsFormat, withCountsIn } from "../format.js";

/** MaxQuant's proteinGroups.txt, of which the label-free intensities are used, or else the plain ones. */
export const maxQuant: CountsFormat = {
  recognize: (grid) =>
    grid.names().includes("majorityproteinids")
      ? (withCountsIn("MaxQuant, LFQ intensities", grid, (name) => /^LFQ.intensity./.test(name)) ??
        withCountsIn("MaxQuant, intensities", grid, (name) => /^Intensity./.test(name)))
      : undefined,
};
