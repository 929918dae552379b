import { InputError, type Notify } from "../../errors.js";
import { type Column, doublesFrom } from "../../table/column.js";
import type { Annotation, Features } from "../../table/counts.js";
import { listNames, plural } from "../../text.js";
import { areRowNumbers, bestKey, exampleIds } from "./ids.js";
import { ENTREZ_KIND, type GeneSource, type TextColumn, TRANSCRIPT_KIND } from "./source.js";
import { textsOrNull } from "./table.js";

/** Below the first share of matched genes the source is refused, and below the second it is warned of. */
const MATCHED_SHARE = { error: 0.05, warning: 0.5 };

/** An input's genes, with the annotation of --genes beside their own. */
export interface AnnotatedGenes extends Features {
  source: Pick<GeneSource, "label" | "format" | "packages">;
  /** One for each row. */
  lengths?: Float64Array;
}

/** Joins a source to the rows of an input. `chosen` is each row's gene in the source, if it has one. */
export function annotateGenes(
  input: Features,
  source: GeneSource,
  notify: Notify,
): { annotated: AnnotatedGenes; chosen: (number | undefined)[] } {
  const { file, indexName, features } = input;
  const { label, format, packages, columns, lengths } = source;
  const ids = [...new Set(features)];
  const keys = source.keys.filter(({ kind }) => kind !== ENTREZ_KIND || !areRowNumbers(ids));
  const best = bestKey(keys, ids);
  if (!best || best.matched < Math.max(1, MATCHED_SHARE.error * ids.length)) {
    const theirs = source.keys.flatMap(({ kind, ids }) => (ids.some(Boolean) ? `${exampleIds(ids)} (${kind})` : []));
    throw new InputError(
      `${label} has ${best?.matched || "none"} of the ${plural(ids.length, "gene")} of ${file}; is it of another species, or are the IDs of another kind?\n` +
        `  ${file} has ${exampleIds(ids)}\n  ${label} has ${[...new Set(theirs)].join("; ")}`,
    );
  }
  if (columns.length === 0 && !lengths)
    throw new InputError("it has no symbols, descriptions, biotypes, Entrez IDs or lengths", { file: label });
  const genesOfRow = features.map((id) => best.find(id) ?? []);
  const absent = ids.filter((id) => !best.find(id));
  notify(
    `${label}: matched ${best.matched} of ${plural(ids.length, "gene")} by ${best.key.kind}${absent.length > 0 ? `; not found are ${listNames(absent, 3)}` : ""}`,
    best.matched < MATCHED_SHARE.warning * ids.length ? "warning" : "note",
  );
  const symbols = columns.find(({ name }) => name === "symbol")?.values;
  if (!symbols) notify(`${label} has no gene symbols`, "warning");
  // All columns of a row come from one gene, so that they agree with each other.
  const chosen = genesOfRow.map((genes): number | undefined => genes.find((gene) => symbols?.[gene]) ?? genes[0]);
  const ambiguous = features.filter((_, row) => areDifferentGenes(genesOfRow[row], columns));
  if (ambiguous.length > 0) {
    const several = [...new Set(ambiguous)];
    notify(
      `${label} has several genes for ${plural(several.length, "ID")}, and the first is taken: ${listNames(several, 3)}`,
      "note",
    );
  }
  const added = columns.map(({ name, values }) => ({
    name,
    values: chosen.map((gene) => (gene === undefined ? null : values[gene])),
  }));
  const hasLengths = lengths && best.key.kind !== TRANSCRIPT_KIND;
  return {
    chosen,
    annotated: {
      file,
      indexName,
      features,
      annotation: mergeAnnotation(input, added),
      source: { label, format, packages },
      lengths: hasLengths
        ? doublesFrom(chosen.map((gene) => (gene !== undefined && lengths[gene] > 0 ? lengths[gene] : null)))
        : undefined,
    },
  };
}

function areDifferentGenes(genes: number[], columns: TextColumn[]): boolean {
  const differ = ({ values }: TextColumn): boolean => new Set(genes.flatMap((gene) => values[gene] ?? [])).size > 1;
  return genes.length > 1 && columns.some(differ);
}

/** The added columns come first. An own column of the same name fills their gaps. */
function mergeAnnotation({ annotation: own, indexName }: Features, added: TextColumn[]): Annotation[] {
  const merged = added
    .filter(({ name }) => name !== indexName)
    .map(({ name, values }): Annotation => {
      const same = own.find((column) => column.name === name);
      const fallback = same ? textsOrNull(same.written) : [];
      const column: Column = { type: "text", values: values.map((value, row) => value ?? fallback[row] ?? null) };
      return { name, written: column, typed: column, position: 0 };
    });
  return [...merged, ...own.filter(({ name }) => !merged.some((column) => column.name === name))];
}
