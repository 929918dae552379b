/** One way in which a source names its genes. A gene may have several IDs of a kind, and an ID several genes. */
export interface Key {
  /** What a message calls such an ID. */
  kind: string;
  ids: readonly (string | null)[];
  /** The gene of each ID, where that is not its own position. */
  genes?: ArrayLike<number>;
}

export interface TextColumn {
  name: string;
  values: (string | null)[];
}

/** What --genes names: a GTF or GFF3 file, a table or an OrgDb. */
export interface GeneSource {
  label: string;
  format: string;
  keys: Key[];
  /** Each has a value for each gene. */
  columns: TextColumn[];
  /** NaN where a gene's is not known. */
  lengths?: Float64Array;
  /** The terms of each ontology that was asked for, with their genes. */
  ontologies?: Map<string, { name: string; genes: number[] }[]>;
  /** The versions of the R packages that it comes from. */
  packages?: Record<string, string>;
}

/** The columns that every kind of source gives under the same names, in this order. */
export const STANDARD_COLUMNS = ["symbol", "description", "biotype", "entrez_id"] as const;

export type StandardColumn = (typeof STANDARD_COLUMNS)[number];

export const ENTREZ_KIND = "Entrez ID";
export const TRANSCRIPT_KIND = "transcript ID";

/** Those of the standard columns that have any value. */
export function standardColumns(valuesOf: (name: StandardColumn) => (string | null)[] | undefined): TextColumn[] {
  return STANDARD_COLUMNS.map((name) => ({ name, values: valuesOf(name) ?? [] })).filter(({ values }) =>
    values.some((value) => value !== null),
  );
}
