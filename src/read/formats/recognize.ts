import { basename } from "node:path";
import { InputError } from "../../errors.js";
import { plural, quote } from "../../text.js";
import type { OpenTable } from "../grid/body.js";
import { looksNumeric } from "../grid/cells/number-reader.js";
import { isIdHeader } from "../grid/id-column.js";
import { findLayout, type Layout } from "../grid/layout.js";
import type { CountsOptions } from "../options.js";

/** What a counting tool's own format says about a file. */
export interface Format {
  name: string;
  layout: Layout;
  /** No tool's format, or one that detk read as an ordinary table. */
  plain: boolean;
  /** Fields that are annotation whatever they are called. */
  annotation: number[];
  /** The shape that the file declares. */
  declared?: { rows: number; samples: number; line: number };
}

const NUMERIC_ANNOTATION = new RegExp(
  `^(${[
    "(gene|feature|transcript|tx|exon|exonic|effective|eff|median|mean|union|bp){0,2}(length|width|len)(bp|kb)?",
    "basepairs|(gene|transcript|tx)size|copies|unnamed\\d+|(gene|transcript)?version",
    "(gene|chrom|tx|transcript)?(start|end|stop)(pos|position|bp)?",
    "(gene)?(strand|chr|chrom|chromosome(scaffold)?(name)?)|seqnames?",
    "entrez(gene)?(id)?|ncbi(gene)?(formerlyentrezgene)?id|geneid|hgncid|taxid",
    "(percentage)?(gene)?gc(content|percent)|percentgc",
  ].join("|")})$`,
);
const DERIVED =
  /^(basemean|log2?(fc|foldchange|cpm)|lfcse|stat|[pq]val(ue)?|padj|adjpval|fdr|aveexpr|coverage|scaledestimate|total|sum|mean|average)$|^readspermillion/;
const NORMALIZED = /(^|[^a-z])(tpm|[fr]pkm|cpm)([^a-z]|$)|\(norm\)$/i;
const TEXT_ANNOTATION =
  /^((gene|hgnc|mgi|externalgene|feature)?(symbol|name|description|biotype)|genetype|gene|(ensembl)?(gene|transcript)ids?|ensembl(id)?)$/;
const ESTIMATES = /^(numreads|expectedcount|estcounts)$/;
const SUMMARY_ROW =
  /^((X?__)?(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)|X?_(ambiguous(_readpair_position)?|empty|lowaqual|notaligned)|N_(unmapped|multimapping|noFeature|ambiguous))$/;

function simplified(name: string): string {
  return name.toLowerCase().replace(/ \([^()]*\)$|[^a-z0-9]/g, "");
}

/** Whether a column of this name is annotation, even where it holds numbers. */
export function isAnnotationName(name: string): boolean {
  return NUMERIC_ANNOTATION.test(simplified(name)) || TEXT_ANNOTATION.test(simplified(name));
}

/** Whether a column of this name is most likely computed from counts. */
export function isDerivedName(name: string): boolean {
  return DERIVED.test(simplified(name)) || NORMALIZED.test(name);
}

export function isSummaryRow(id: string): boolean {
  return SUMMARY_ROW.test(id);
}

export function recognizeFormat(table: OpenTable, options: CountsOptions): Format {
  const { records } = table.head;
  const hints = { file: table.lines.file, delim: table.delim, headerLine: options.headerLine, numeric: true };
  const gct = /^"?#1\.([23])"?[\s,;]*$/.exec(records[0]?.text ?? "");
  if (gct && records.length > 2)
    return describeGct(findLayout(records, { ...hints, headerLine: records[2].line }), gct[1], hints.file);
  if (/^%%MatrixMarket/i.test(records[0]?.text ?? "")) {
    throw new InputError("this is a MatrixMarket file; give its folder, or name it *.mtx or *.mtx.gz", {
      file: hints.file,
    });
  }
  const layout = withoutSecondHeader(findLayout(records, hints));
  const ordinary = { name: "table", layout, plain: true, annotation: [] };
  if (!layout.names) {
    if (layout.width === 4 && (layout.rows[0].fields[0] === "N_unmapped" || options.strand))
      return { ...ordinary, name: "STAR", plain: false };
    return { ...ordinary, name: options.headerLine === 0 ? "table" : "htseq-count", plain: options.headerLine === 0 };
  }
  const names = layout.names.map(simplified);
  if (names.slice(0, 6).join() === "geneid,chr,start,end,strand,length") {
    // Without its comment line detk could read such a file, and its scripts count on the five columns.
    return { name: "featureCounts", layout, plain: layout.above.length === 0, annotation: [1, 2, 3, 4, 5] };
  }
  const tool = names.includes("numreads") ? "salmon" : names.includes("estcounts") ? "kallisto" : "RSEM";
  const strands = ["unstranded", "strandedfirst", "strandedsecond"];
  if (strands.every((name) => names.includes(name))) {
    return {
      name: "STAR",
      layout,
      plain: false,
      annotation: [...names.keys()].filter((j) => j > 0 && !strands.includes(names[j])),
    };
  }
  // One sample's file has one column of estimates; a merged table has several.
  if (
    names.some((name) => ESTIMATES.test(name)) &&
    names.filter((name) => ESTIMATES.test(name.replace(/\d+$/, ""))).length === 1 &&
    names.includes("tpm")
  ) {
    return { ...ordinary, name: tool, annotation: [...names.keys()].filter((j) => j > 0 && !ESTIMATES.test(names[j])) };
  }
  if (names[0] === "geneid" && /^(genename|transcriptids)$/.test(names[1] ?? "")) {
    return { ...ordinary, name: "salmon or RSEM, merged", annotation: [1] };
  }
  return ordinary;
}

/** TCGA's Firehose puts the kind of each value below the samples' names, and pandas the name of the index. */
function withoutSecondHeader(layout: Layout): Layout {
  const { names, rows } = layout;
  const [id = "", ...cells] = rows[0]?.fields ?? [];
  const labels = !cells.some((cell) => looksNumeric(cell) || cell === "NA");
  if (!names || rows.length < 2 || !isIdHeader(id) || !labels || new Set(cells).size !== 1) return layout;
  const doubt = `passed over line ${rows[0].line} as a second header; if it holds the samples' names, give --header-line ${rows[0].line}`;
  return { ...layout, names: names.with(0, id), rows: rows.slice(1), doubt };
}

function describeGct(layout: Layout, minor: string, file: string): Format {
  const { fields, line, text } = layout.above[1];
  const sizes = fields.filter((field) => field !== "").map(Number);
  if (sizes.length < 2 || !sizes.every((size) => Number.isInteger(size) && size >= 0)) {
    throw new InputError(`expected the numbers of rows and samples, found ${quote(text.trim())}`, { file, line });
  }
  const [rows, samples, rowFields = 1, sampleFields = 0] = minor === "3" ? sizes : sizes.slice(0, 2);
  if (layout.width !== 1 + rowFields + samples) {
    throw new InputError(
      `it declares ${plural(samples, "sample")}, but the header has ${layout.width - 1 - rowFields}`,
      { file, line },
    );
  }
  if (sampleFields >= layout.rows.length && rows > 0)
    throw new InputError("found no counts below the sample annotation", { file, line });
  return {
    name: `GCT 1.${minor}`,
    layout: { ...layout, above: layout.rows.slice(0, sampleFields), rows: layout.rows.slice(sampleFields) },
    plain: false,
    annotation: Array.from({ length: rowFields }, (_, j) => j + 1),
    declared: { rows, samples, line },
  };
}

/** A file's name without its folder and endings, which names a sample or a batch's job. */
export function stemOf(path: string): string {
  return basename(path)
    .replace(/\.gz$/i, "")
    .replace(/(?<=.)\.[a-z][a-z0-9]*$/i, "");
}

/** The sample of a file that holds one and has no header. */
export function sampleNameOf(path: string): string {
  if (path === "-" || path.startsWith("/dev/")) return "counts";
  return stemOf(path).replace(/[._]?ReadsPerGene\.out$/, "") || "counts";
}
