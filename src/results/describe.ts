import { basename } from "node:path";
import type { Inputs } from "../read/inputs.js";
import type { Frame } from "../table/table.js";
import { listNames, plural } from "../text.js";
import { fieldsOf, numbersOf, type RValue, stringsOf } from "../values/r-value.js";
import { annotatedTable } from "./annotated-table.js";
import { declaredComparisons, MAX_COMPARISONS } from "./comparisons.js";
import { type Experiment, findExperiment } from "./experiment.js";
import { inferComparisons } from "./infer/comparisons.js";
import { factOf, matchFits } from "./infer/fits.js";
import { inferMethods, inferModel, inferPackages } from "./infer/model.js";
import type { ManifestEntry, Model } from "./manifest.js";
import { type QualityControl, qualityControlOf } from "./quality-control.js";
import type { ComparisonColumns, ResultTable } from "./result-table.js";
import { type SetGenes, setGenesOf } from "./set-genes.js";

/** A table that a script wrote, with what it declared. */
export interface WrittenTable {
  entry: ManifestEntry;
  frame: Frame;
  /** What bridge/script/fits.R says of the object that the script named as its model's fit. */
  fit?: RValue;
  /** For the sets of a ready analysis. */
  setGenes?: RValue;
}

/** What else is known of the run. */
export interface RunContext {
  inputs: Inputs;
  /** The objects of DESeq2, edgeR and limma that bridge/script/fits.R found among the script's variables. */
  fits?: RValue;
  /** The packages that the script loaded. */
  loaded: string[];
  paramsOut: unknown;
  /** Sentences in place of those on what was done to the inputs, which a study says once. */
  inputSteps?: string[];
}

/** A manifest's entry with its table. What the script has not declared is inferred, where it can be. */
export interface Result extends ManifestEntry {
  table: ResultTable;
  expression?: DifferentialExpression;
  setGenes?: SetGenes;
  qc?: QualityControl;
  /** Why a part that a reader may expect is left out. */
  omissions: string[];
}

export interface DifferentialExpression {
  model: Model;
  /** In the order of the model's. */
  comparisons: ComparisonColumns[];
  experiment?: Experiment;
  dispersions?: RValue;
  isModelDeclared: boolean;
  areMethodsDeclared: boolean;
  /** No row is a gene of the counts, and the script does not say that they are genes. */
  hasUnknownIds: boolean;
}

/** What was done to the inputs before the script got them, as sentences. */
function describeInputSteps({ counts, genes: annotated, leftOut = [], summed }: Inputs): string[] {
  const sentences = (ofSums: boolean): string[] =>
    leftOut
      .filter(({ by, samples }) => samples.length > 0 && by.startsWith("--min-cells") === ofSums)
      .map(
        ({ by, samples }) =>
          `By ${by}, the analysis left out ${plural(samples.length, ofSums ? "sum" : "sample")} (${listNames(samples)}).`,
      );
  const sums = summed ? [`The counts of ${summed.samples} samples were added up by ${summed.by.join(" and ")}.`] : [];
  const genes = counts?.transcripts
    ? [`The counts of ${plural(counts.transcripts, "transcript")} were added up by gene.`]
    : [];
  const { label = "", format = "", packages } = annotated?.source ?? {};
  const annotation = annotated ? [`Genes were annotated from ${packages ? format : basename(label)}.`] : [];
  return [...genes, ...sentences(false), ...sums, ...sentences(true), ...annotation];
}

export function describeResult(
  { entry, frame, fit, setGenes }: WrittenTable,
  { inputs, fits, loaded, paramsOut, inputSteps }: RunContext,
): Result {
  const mayBeGenes = entry.kind === null || entry.kind === "genes";
  const { table, hasInputGenes } = annotatedTable(
    frame,
    mayBeGenes || entry.kind === "matrix" ? (inputs.genes ?? inputs.counts) : undefined,
    entry.kind === "sets" ? "set" : undefined,
  );
  const steps = inputSteps ?? describeInputSteps(inputs);
  const plain: Result = { ...entry, methods: [...steps, ...entry.methods], table, omissions: [] };
  if (setGenes)
    return { ...plain, methods: entry.name === null ? plain.methods : entry.methods, setGenes: setGenesOf(setGenes) };
  if (entry.kind === "samples" && entry.name === null)
    return { ...plain, qc: qualityControlOf(table, paramsOut, inputs) };
  // The main output of a script on counts may name its genes in another way than they do.
  const isOfGenes =
    entry.kind === "genes" || (mayBeGenes && (hasInputGenes || (entry.name === null && !inputs.results)));
  if (!isOfGenes) return plain;
  const comparisons = entry.columns.fold
    ? declaredComparisons(table, entry)
    : inferComparisons(table, inputs.counts?.features);
  if (comparisons.length === 0) return plain;
  if (comparisons.length > MAX_COMPARISONS)
    return { ...plain, omissions: [`Summaries and plots are left out, past ${MAX_COMPARISONS} comparisons.`] };

  const matches = fit ? comparisons.map(() => [fieldsOf(fit)]) : matchFits(fits, table, comparisons);
  // The small p-values of a test for no change are no hits.
  if (matches.some((own) => numbersOf(factOf([own], "seeks_no_change"))[0])) return plain;
  const evidence = { table, comparisons, matches, loaded };
  const found = findExperiment(factOf(matches, "samples"), table, inputs, entry.model);
  const experiment = typeof found === "string" ? undefined : found;
  const model = entry.model ?? inferModel(evidence, experiment);
  const areMethodsDeclared = entry.methods.length > 0;
  return {
    ...plain,
    kind: "genes",
    methods: [
      ...steps,
      ...(areMethodsDeclared ? entry.methods : inferMethods(evidence)),
      ...stringsOf(factOf(matches, "fitting")),
    ],
    omissions: typeof found === "string" ? [found] : [],
    expression: {
      model: { ...model, packages: model.packages.length > 0 ? model.packages : inferPackages(evidence) },
      comparisons,
      experiment,
      dispersions: factOf(matches, "dispersions"),
      isModelDeclared: entry.model !== undefined,
      areMethodsDeclared,
      hasUnknownIds: entry.kind === null && inputs.counts !== undefined && !hasInputGenes,
    },
  };
}
