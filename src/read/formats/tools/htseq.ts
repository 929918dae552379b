import type { CountsFormat } from "../format.js";

/** htseq-count, and DEXSeq's script that is built on it. Their files have no header. */
export const htseq: CountsFormat = {
  recognize: ({ layout, options }) =>
    layout().names || options.headerLine === 0
      ? undefined
      : { name: "htseq-count", layout: layout(), plain: false, annotation: [] },
  summaryRows:
    /^((X?__)?(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)|X?_(ambiguous(_readpair_position)?|empty|lowaqual|notaligned))$/,
};
