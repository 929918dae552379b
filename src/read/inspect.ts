import { SampleMismatchError } from "../errors.js";
import { summarizeColumns } from "../table/cells.js";
import type { Dialect } from "../table/counts.js";
import { loadCounts } from "./counts/load.js";
import { addMetadata, type InputOptions } from "./inputs.js";
import { delimiterName, type ReadContext } from "./options.js";

/** How a counts file is understood. */
export interface Inspection {
  version: 1;
  file: string;
  format: string;
  dialect: Dialect | null;
  features: number;
  samples: number;
  total: number;
  missing: number;
  idColumn: string;
  librarySizes: { sample: string; total: number }[];
  annotationColumns: string[];
  summaryRows: string[];
  match: {
    matched: number;
    onlyInCounts: string[];
    onlyInMetadata: string[];
    reordered: boolean;
    problem: string | null;
  } | null;
  notices: string[];
}

export async function inspectCounts(
  path: string,
  options: InputOptions,
  onProgress?: ReadContext["onProgress"],
): Promise<Inspection> {
  const notices: string[] = [];
  const context = { notify: (text: string) => void notices.push(text), onProgress };
  const counts = await loadCounts(path, options, context);
  let match: Inspection["match"] = null;
  try {
    const {
      metadata,
      onlyInCounts = [],
      onlyInMetadata = [],
      reordered = false,
    } = await addMetadata(counts, options, context);
    if (metadata) match = { matched: metadata.typed.nrow, onlyInCounts, onlyInMetadata, reordered, problem: null };
  } catch (error) {
    if (!(error instanceof SampleMismatchError)) throw error;
    const { onlyInCounts, onlyInMetadata, message } = error;
    match = {
      matched: counts.samples.length - onlyInCounts.length,
      onlyInCounts,
      onlyInMetadata,
      reordered: false,
      problem: message,
    };
  }
  const columns = summarizeColumns(counts.cells);
  return {
    version: 1,
    file: counts.file,
    format: counts.format,
    dialect: counts.dialect ? { ...counts.dialect, delim: delimiterName(counts.dialect.delim) } : null,
    features: counts.features.length,
    samples: counts.samples.length,
    total: columns.reduce((sum, { total }) => sum + total, 0),
    missing: columns.reduce((sum, { missing }) => sum + missing, 0),
    idColumn: counts.indexName,
    librarySizes: columns.map(({ total }, j) => ({ sample: counts.samples[j], total })),
    annotationColumns: counts.annotation.map(({ name }) => name),
    summaryRows: counts.summaryRows,
    match,
    notices,
  };
}
