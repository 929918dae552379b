import type { Inputs } from "../read/inputs.js";
import { sheetOf } from "./experiment.js";
import { cellText, idOf, type ResultTable, type SampleSheet } from "./result-table.js";

/** The params that write_qc() writes, with samples by their names. */
interface QcParams {
  findings: string[];
  group?: string | null;
  variance_explained: number[];
  distances: number[][];
  clustering: string[];
  associations?: { component: string; column: string; r_squared: number }[] | null;
}

/** What the script qc has found, with samples by their positions. */
export interface QualityControl extends SampleSheet {
  findings: string[];
  group?: string;
  sizes: number[];
  detected: number[];
  pca: { points: [number, number][]; shares: number[] };
  /** The outliers, and the samples that resemble another group. */
  flagged: number[];
  distances: number[][];
  /** In an order in which those that are alike stand together. */
  clustered: number[];
  associations: NonNullable<QcParams["associations"]>;
}

/** Undefined for a table of samples that write_qc() has not written. */
export function qualityControlOf(
  table: ResultTable,
  params: unknown,
  { metadata }: Inputs,
): QualityControl | undefined {
  const names = Array.from({ length: table.nrow }, (_, row) => idOf(table, row));
  if (!isQcParams(params) || params.clustering.length !== names.length) return undefined;
  const cells = (name: string): (string | null)[] => {
    const column = table.columns.find((own) => own.name === name);
    return names.map((_, row) => (column ? cellText(column, row) : null));
  };
  const [sizes, detected, across, up] = ["library_size", "detected", "PC1", "PC2"].map((name) =>
    cells(name).map(Number),
  );
  const [outlier, resembles] = ["outlier", "resembles"].map(cells);
  return {
    names,
    sheet: sheetOf(metadata?.typed, names),
    findings: params.findings,
    group: params.group ?? undefined,
    sizes,
    detected,
    pca: { points: across.map((x, j) => [x, up[j]]), shares: params.variance_explained },
    flagged: [...names.keys()].filter((j) => outlier[j] === "TRUE" || resembles[j] !== null),
    distances: params.distances,
    clustered: params.clustering.map((name) => names.indexOf(name)),
    associations: params.associations ?? [],
  };
}

function isQcParams(params: unknown): params is QcParams {
  const lists = ["findings", "variance_explained", "distances", "clustering"];
  return typeof params === "object" && params !== null && lists.every((key) => Array.isArray(Reflect.get(params, key)));
}
