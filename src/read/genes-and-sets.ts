import { basename } from "node:path";
import { InputError } from "../errors.js";
import { tryStat } from "../files.js";
import { pick, textsOf } from "../table/column.js";
import { annotationOf, type Features, pickAnnotation } from "../table/counts.js";
import { quote } from "../text.js";
import { annotateGenes } from "./genes/annotate.js";
import { loadGeneSource } from "./genes/load.js";
import { isOrgDb } from "./genes/org-db-name.js";
import type { InputOptions, Inputs } from "./inputs.js";
import type { ReadContext } from "./options.js";
import { loadCollections } from "./sets/load.js";
import { combineSets, matchSets, matchTerms } from "./sets/match.js";

export const ONTOLOGIES = ["GO:BP", "GO:MF", "GO:CC"];

/** Adds the annotation of --genes to the inputs, and the gene sets of these files and ontologies. */
export async function addGenesAndSets(
  inputs: Inputs,
  { genes: source }: InputOptions,
  givenSets: readonly string[],
  context: ReadContext,
): Promise<Inputs> {
  const rows = inputs.counts ?? rowsOfResults(inputs);
  if (!rows) throw new InputError("gene sets need an input with genes, and this run has none");
  const sets = [...new Set(givenSets)];
  const ontologies = sets.filter((name) => isOntology(name, source));
  const files = new Map<string, Awaited<ReturnType<typeof loadCollections>>>();
  for (const path of sets) if (!ontologies.includes(path)) files.set(path, await loadCollections(path, context));

  const loaded =
    source === undefined ? undefined : await loadGeneSource(source, [...new Set(rows.features)], ontologies, context);
  // The other columns of a table of results are no annotation, though sets may be matched by them.
  const own = inputs.counts ? rows : { ...rows, annotation: [] };
  const joined = loaded && annotateGenes(own, loaded, context.notify);
  const genes = joined?.annotated;
  if (sets.length === 0) return { ...inputs, genes };

  // A table of results lists its genes again for each comparison.
  const distinct = inputs.counts ? [...rows.features.keys()] : firstRows(rows.features);
  const annotation = [...new Set([...(genes?.annotation ?? []), ...rows.annotation])];
  const known = { ...rows, features: pick(rows.features, distinct), annotation: pickAnnotation(annotation, distinct) };
  const matched = sets.flatMap((name) => {
    const collections = files.get(name);
    const own = collections
      ? matchSets(basename(name), collections, known, context.notify)
      : matchTerms(loaded?.ontologies?.get(name) ?? [], pick(joined?.chosen ?? [], distinct));
    return own.map((set) => ({ ...set, source: basename(name) }));
  });
  return { ...inputs, genes, sets: combineSets(matched, known, context.notify) };
}

/** Whether an item of the param `sets` is one of GO's ontologies. Any other must be a file. */
function isOntology(name: string, source: InputOptions["genes"]): boolean {
  if (tryStat(name) && !tryStat(name)?.isDirectory()) return false;
  if (!ONTOLOGIES.includes(name))
    throw new InputError(`sets: ${quote(name)} is no file, and none of ${ONTOLOGIES.join(", ")}`);
  if (!isOrgDb(source))
    throw new InputError(`the sets of ${name} come from the OrgDb of your species; name it as in --genes org.Hs.eg.db`);
  return true;
}

function rowsOfResults({ results }: Inputs): Features | undefined {
  if (!results) return undefined;
  const { names, columns } = results.frame;
  return {
    file: results.file,
    indexName: names[0],
    features: textsOf(columns[0]),
    annotation: annotationOf({ names: names.slice(1), columns: columns.slice(1) }),
  };
}

function firstRows(ids: string[]): number[] {
  const seen = new Set<string>();
  return [...ids.keys()].filter((row) => !seen.has(ids[row]) && seen.add(ids[row]));
}
