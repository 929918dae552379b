import { InputError, type Notify } from "../../errors.js";
import { summarizeColumns } from "../../table/cells.js";
import type { Numbers } from "../../table/column.js";
import type { Counts } from "../../table/counts.js";
import { quote } from "../../text.js";
import { isSummaryRow, sampleNameOf } from "../formats/recognize.js";
import { type CountsOptions, STRANDS } from "../options.js";

/** A file without a header is one sample, named after the file, unless something shows what its columns are. */
export function nameSamples(
  counts: Counts,
  path: string,
  options: CountsOptions,
  columns: Numbers[],
  notify: Notify,
): Counts {
  const { file, cells } = counts;
  const name = sampleNameOf(path);
  if (counts.format === "STAR") {
    if (columns.length !== 3) throw new InputError("expected STAR's three columns of counts", { file });
    if (options.strand) {
      return {
        ...counts,
        samples: [name],
        cells: { kind: "dense", nrow: cells.nrow, columns: [columns[STRANDS.indexOf(options.strand)]] },
      };
    }
    const genes = summarizeColumns({
      kind: "dense",
      nrow: cells.nrow,
      columns: columns.map((values) => values.subarray(4)),
    });
    const totals = genes.map(({ total }, j) => `${STRANDS[j]} ${total}`).join(", ");
    throw new InputError(
      `STAR counts each gene in three ways; choose with --strand ${STRANDS.join("|")}\n  reads in genes: ${totals}`,
      { file },
    );
  }
  const known = options.headerLine === 0 || counts.features.some(isSummaryRow);
  if (!known && (columns.length > 1 || counts.annotation.length > 0)) {
    throw new InputError(
      `this line holds numbers where the samples' names should be\n  give --header-line ${counts.lines[0]} if they are the names, or --header-line 0 if there is no header`,
      { file, line: counts.lines[0] },
    );
  }
  if (options.headerLine !== 0 && !(known && columns.length === 1)) {
    notify(
      `${file} has no header, so ${quote(counts.features[0])} is a gene; if it is the header, give --header-line ${counts.lines[0]}`,
      "note",
    );
  }
  return { ...counts, samples: columns.length === 1 ? [name] : columns.map((_, j) => `${name}_${j + 1}`) };
}
