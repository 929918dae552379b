import { InputError } from "../../errors.js";
import { columnAt } from "../../table/cells.js";
import { type Numbers, pickNumbers, toDoubles } from "../../table/column.js";
import type { Counts } from "../../table/counts.js";
import { positionsOf, type Table } from "../../table/table.js";
import { listNames, plural, quote, repeated } from "../../text.js";
import type { CountsOptions, MatchOptions, ReadContext } from "../options.js";
import { stripSamples } from "../samples/match.js";
import { loadCounts } from "./load.js";

/** The length of each gene in each sample, in the shape and order of the counts. */
export async function loadLengths(
  source: string | Table,
  counts: Counts,
  options: CountsOptions & MatchOptions,
  context: ReadContext,
): Promise<Counts> {
  const read = stripSamples(await readLengths(source, options, context), options);
  const table = { ...read, file: typeof source === "string" ? read.file : "the lengths table" };
  const rows = matchGenes(table, counts);
  const columns = matchColumns(table, counts).map((j) => {
    const values = pickNumbers(columnAt(table.cells, j), rows);
    const bad = toDoubles(values).findIndex((value) => value < 0 || value === Number.POSITIVE_INFINITY);
    if (bad < 0) return values;
    const place = { file: table.file, line: table.lines[rows[bad]], column: table.samples[j] };
    throw new InputError(`${values[bad]} is no length`, place);
  });
  return { ...counts, file: table.file, annotation: [], cells: { kind: "dense", nrow: rows.length, columns } };
}

/** The file is taken to be laid out as the counts are. Its notices would repeat theirs, but for a doubtful number. */
function readLengths(source: string | Table, options: CountsOptions, context: ReadContext): Promise<Counts> {
  const { delim, decimal, encoding, transpose, duplicates } = options;
  return loadCounts(
    source,
    // Lengths cannot be added up as counts can.
    {
      delim,
      decimal,
      encoding,
      transpose,
      annotationColumns: [],
      duplicates: duplicates === "sum" ? "error" : duplicates,
    },
    { ...context, borrowed: true, notify: (text, level) => text.includes("--decimal") && context.notify(text, level) },
  );
}

/** The row of each gene of the counts. Their IDs may stand in another column, as after --id-column. */
function matchGenes(table: Counts, { features, indexName, file }: Counts): number[] {
  const other = table.annotation.find(({ name }) => name === indexName)?.written;
  const ids = other?.type === "text" ? other.values.map((id) => id ?? "NA") : table.features;
  if (ids.length === features.length && ids.every((id, row) => id === features[row])) return [...ids.keys()];
  const [positions, wanted] = [positionsOf(ids), new Set(features)];
  const absent = features.filter((id) => !positions.has(id));
  if (absent.length > 0)
    throw new InputError(`no length for ${plural(absent.length, "gene")} of ${file}: ${listNames(absent, 5)}`, {
      file: table.file,
    });
  const twice = repeated(ids).find((id) => wanted.has(id));
  if (twice !== undefined) throw new InputError(`${quote(twice)} has several rows of lengths`, { file: table.file });
  return features.map((id) => positions.get(id) ?? 0);
}

/** The column of each sample. One column that is called a length serves them all. */
function matchColumns(table: Counts, { samples, file }: Counts): number[] {
  const positions = positionsOf(table.samples);
  const absent = samples.filter((sample) => !positions.has(sample));
  const twice = repeated(table.samples).find((sample) => samples.includes(sample));
  if (twice !== undefined) throw new InputError(`${quote(twice)} has several columns of lengths`, { file: table.file });
  if (absent.length === 0) return samples.map((sample) => positions.get(sample) ?? 0);
  const common = table.samples.filter((name) => /length|width/i.test(name));
  if (absent.length === samples.length && common.length === 1) return samples.map(() => positions.get(common[0]) ?? 0);
  throw new InputError(`no lengths for ${plural(absent.length, "sample")} of ${file}: ${listNames(absent)}`, {
    file: table.file,
  });
}

/**
 * The lengths of samples that were added up: the mean over their molecules, as tximport takes it over transcripts.
 * A gene without reads gets the plain mean.
 */
export function poolLengths(lengths: Counts, counts: Counts, targets: Int32Array, samples: string[]): Counts {
  const { nrow } = counts.cells;
  const columns = samples.map((_, target): Numbers => {
    const parts = [...targets.keys()]
      .filter((j) => targets[j] === target)
      .map((j) => [counts, lengths].map(({ cells }) => toDoubles(columnAt(cells, j))));
    return Float64Array.from({ length: nrow }, (_, i) => {
      let [reads, molecules, total] = [0, 0, 0];
      for (const [count, length] of parts) {
        total += length[i];
        if (!(length[i] > 0)) continue;
        reads += count[i];
        molecules += count[i] / length[i];
      }
      return molecules > 0 ? reads / molecules : total / parts.length;
    });
  });
  return { ...lengths, samples, cells: { kind: "dense", nrow, columns } };
}
