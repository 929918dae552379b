import type { CountsFormat } from "../format.js";

/** samtools idxstats: each sequence's length, and its mapped and unmapped reads. */
export const idxstats: CountsFormat = {
  recognize({ layout, hints, records }) {
    const isIdxstats = /idxstats?\b/i.test(hints.file) || /^\*\t0\t0\t\d+\s*$/.test(records.at(-1)?.text ?? "");
    if (!isIdxstats || layout().names || layout().width !== 4) return undefined;
    return { name: "idxstats", layout: layout(), plain: false, annotation: [1, 3], chooseColumn: ([mapped]) => mapped };
  },
  ownSummaryRow: { format: "idxstats", id: "*" },
};
