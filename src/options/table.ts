// Every option, in groups. The commands (cli/usage.ts) and the library's functions each take some of the groups.
import type { Table } from "../table/table.js";
import { choice, inputFile, libraryOnly, list, number, text, toggle } from "./option.js";

export const STRANDS = ["unstranded", "forward", "reverse"] as const;
export const ENGINES = ["auto", "system", "embedded"] as const;
export const CONDA_TOOLS = ["conda", "mamba", "micromamba"] as const;
export const PLOT_FORMATS = ["png", "svg", "pdf"] as const;

const ON_COUNTS = { needs: ["counts"] } as const;
const CHANGES_COUNTS = { ...ON_COUNTS, isEssential: true };
const ON_TEXT = { needs: ["input", "textInput"] } as const;
const ON_SHEET = { needs: ["metadata"] } as const;
const ON_PLOTS = { needs: ["plots", "R"] } as const;

/** Overrides for what is otherwise detected from a file's content. */
export const DIALECT = {
  /** One character, or "tab", "comma", "semicolon" or "space". */
  delim: text("The input's separator: a character, tab, comma, semicolon or space", ON_TEXT),
  decimal: choice([".", ","], "The input's decimal mark", { needs: ["input", "grid"] }),
  encoding: text("The input's encoding", ON_TEXT),
  /** The line that holds the header, from 1; 0 when there is none. */
  headerLine: number("The line of the counts' header; 0 for none", { needs: ["table", "header"] }),
  /** By name, or a workbook's sheet also by number from 1. */
  sheet: text<string | number>("A workbook's sheet, an object or assay of R data, a layer, or a type of 10x features", {
    needs: ["input"],
  }),
};

export const COUNTS = {
  /** By default the file's names decide. */
  transpose: toggle("The counts have samples in rows; --transpose=false says that they have not", ON_COUNTS),
  samples: list<string | readonly string[]>(
    "Keep these samples: names, patterns with * and ?, or a regular expression",
    CHANGES_COUNTS,
  ),
  /** A table or a GTF file that gives each transcript's gene. */
  tx2gene: inputFile("Add up transcripts to genes, by this table or GTF file", CHANGES_COUNTS),
  fillAbsent: toggle("In merging files, a gene that a file lacks has a count of 0", { needs: ["counts", "files"] }),
  /** By default rows that share a gene ID stay, with a warning. */
  duplicates: choice(["sum", "first", "unique", "error"], "What becomes of rows that share a gene ID", ON_COUNTS),
  strand: choice(STRANDS, "Which counts of a STAR file to use", ON_COUNTS),
  idColumn: text("The counts' column of gene IDs, or none", { needs: ["table"] }),
  annotationColumns: list("The numeric columns that are no samples", { type: "names", needs: ["counts", "columns"] }),
  ...DIALECT,
};

export const MATCHING = {
  strict: toggle("Demand the same samples in the same order, and every named output"),
  stripSuffix: text("Take this ending off the sample names on both sides", { needs: ["input"] }),
  looseNames: toggle("Match sample names that differ in a regular way, and show how", {
    needs: ["metadata", "counts"],
  }),
  sampleColumn: text("The sheet's column of sample IDs", ON_SHEET),
};

/** Which samples take part, and which of them are added up. */
export const CHOOSING = {
  /** Several must all hold. */
  where: list<string | readonly string[]>(
    "Keep the samples with column=a,b or column!=a in the sheet, or with < <= > >= a number",
    { needs: ["input"], isEssential: true },
  ),
  exclude: list<string | readonly string[]>("Leave out the samples with these IDs", {
    needs: ["input"],
    isEssential: true,
  }),
  /** A column of the sample sheet, or several between commas. */
  sumBy: text("Add up the samples that agree in this column of the sheet", CHANGES_COUNTS),
  /** It also adds the column n_cells to the sheet. */
  minCells: number("Leave out the sums of fewer cells than this", CHANGES_COUNTS),
};

export const READING = {
  /** A file, a folder, an archive, files of one sample each, or a table. */
  counts: inputFile<string | readonly string[] | Table>("", { type: undefined, flag: "the counts" }),
  metadata: inputFile<string | Table>("The sample sheet", { flag: "meta-in" }),
  ...MATCHING,
  ...COUNTS,
  metaSheet: text<string | number>("The workbook's sheet that holds the sample sheet", ON_SHEET),
  ...CHOOSING,
};

export const INPUTS = {
  ...READING,
  /** The length of each gene in each sample, or in all. With false, those that the counts hold are not used. */
  lengths: inputFile<string | Table | false>("Each gene's length in each sample, for read_lengths()", {
    ...CHANGES_COUNTS,
    negation: "Do not use the lengths that the counts hold, as for 3' tagged data",
  }),
  /** A GTF or GFF3 file, a table, or the name of an installed OrgDb. It turns `annotate` on. */
  genes: inputFile<string | Table>(
    "Add gene symbols, from a GTF or GFF3 file, a table, or an OrgDb such as org.Hs.eg.db",
    {
      needs: ["table"],
      isEssential: true,
    },
  ),
};

export const SEED = { seed: number("Seed R's random numbers") };

export const PARAMS = {
  /** An object, or the path of a JSON file. */
  params: inputFile<object | string>("Params as a JSON file", { flag: "params-in" }),
  asIs: toggle("Hand the inputs over untouched"),
  ...SEED,
};

export const ENVIRONMENT = {
  /** Rscript, or the folder that R is installed in. */
  rpath: text("The Rscript to use", { needs: ["R"] }),
  engine: choice(ENGINES, "System R, or the embedded one", { needs: ["R"] }),
  /** A project's folder, "auto" to find it above the script, or false to use none. */
  project: text<string | false>('Run in this R project; "auto" finds it above the script', {
    negation: "Do not use the renv or pixi project around the script",
  }),
  conda: text("A conda environment's name or prefix"),
  lib: list<string | readonly string[]>("A library to search first"),
  envName: text("An environment made by wrapr env create", { flag: "env" }),
  /** R's working directory. Paths in the other options stay relative to this process's. */
  cwd: libraryOnly<string>(),
  /** Added to this process's variables; undefined removes one. */
  env: libraryOnly<Record<string, string | undefined>>(),
};

export const STOPPING = {
  timeoutMs: number("Give up after this many seconds", { flag: "timeout", isIncidental: true }),
  signal: libraryOnly<AbortSignal>({ isIncidental: true }),
};

export const WARM = {
  /** By default WRAPR_WARM decides. */
  warm: toggle("Run in a fork of an R that is kept waiting", {
    negation: "Start R afresh",
    needs: ["R"],
    isIncidental: true,
  }),
  preload: list("Packages to load before the script starts", {
    type: "names",
    needs: ["R", "warm"],
    isIncidental: true,
  }),
};

export const INTERPRETER = { interpreter: text("The program that runs a script in another language") };

export const PLOTS = {
  /** A folder, or true to have the pages only in the result. */
  plots: text<string | boolean>("Save each page that the script draws here", { needs: ["R"] }),
  plotFormat: choice(PLOT_FORMATS, "The plots' format", ON_PLOTS),
  plotWidth: number("In pixels; 1050 by default", ON_PLOTS),
  plotHeight: number("In pixels; 750 by default", ON_PLOTS),
  plotResolution: number("Pixels to the inch; 150 by default", ON_PLOTS),
};

export const TEXT_OUTPUT = {
  outDelim: text("The output's separator", { alias: "d", needs: ["textOutput"] }),
  escapeFormulas: toggle("Make the output safe to open in a spreadsheet", { needs: ["textOutput"] }),
};

export const WRITING = {
  ...TEXT_OUTPUT,
  annotate: toggle("Add the counts' annotation, such as gene symbols, to the output", {
    needs: ["annotation"],
    isEssential: true,
  }),
  /** With `rowNames: false` the first column of what the script prints is data like the others. */
  captureTable: toggle<boolean | { rowNames?: boolean }>("The output table is what the script prints"),
  routputDir: text("Keep the script, inputs, outputs and streams here"),
  ...PLOTS,
};

export const OUTPUTS = {
  outputFn: libraryOnly<string>({ flag: "the output", file: "write", replaces: ["counts", "metadata"] }),
  metadataOutFn: text("Where the script's metadata goes", { flag: "meta-out", file: "write", replaces: ["metadata"] }),
  paramsOutFn: text("Where the script's params go", { flag: "params-out", file: "write", replaces: ["params"] }),
};

/** For a script that runs as it stands. */
export const EXEC = { ...ENVIRONMENT, ...STOPPING, ...WARM, ...SEED, ...PLOTS };

export const RUN = { ...INPUTS, ...PARAMS, ...EXEC, ...INTERPRETER, ...WRITING, ...OUTPUTS };

export const REPORT = { report: text("Write an HTML report", { file: "write" }) };

export const BATCH = {
  outDir: text("The folder for outputs, logs and the summary"),
  /** Any column other than these is a param. */
  jobsFile: inputFile("A table of name, counts, metadata and params"),
  /** Runs the script as Rscript would, with these arguments. {counts}, {out} and the like stand for each job's own. */
  args: text<readonly string[]>(
    "The script's own arguments, as in '--in {counts} --out {out}'; it then runs as with exec",
  ),
  /** On Slurm, how many tasks. By default one for each processor, or on Slurm no limit. */
  concurrency: number("How many run at once", { flag: "jobs", alias: "j" }),
  retries: number("Try a failed job this many more times"),
  failFast: toggle("Start no job after one has failed"),
  force: toggle("Run the jobs that are up to date too"),
  executor: choice(["local", "slurm"], "Where the jobs run"),
  /** An index page, which links to a page for each job. */
  report: REPORT.report,
};

/** A study submits its later steps as the earlier ones end, and so cannot be left to Slurm as a batch can. */
export const STUDY_SLURM = {
  partition: text("The partition"),
  /** In sbatch's form, such as "2:00:00". */
  time: text("Each task's time limit"),
  memory: text("Each task's memory", { alias: "mem" }),
  cpus: number("Each task's processors"),
  jobsPerTask: number("How many jobs share a task"),
  /** Further arguments for sbatch. */
  args: list("One more argument for sbatch, as in --sbatch-arg=--qos=short", { flag: "sbatch-arg" }),
};

export const SLURM = {
  ...STUDY_SLURM,
  /** Return once the jobs are submitted. The same batch, run again, picks them up. */
  detach: toggle("Submit and return; the same command picks the batch up"),
};

export const STUDY = {
  outDir: text("The folder of results; by default results, beside the study file", { alias: "o" }),
  /** The study is then a folder of results, which is not changed. */
  verify: toggle("Run a folder of results again, and say what differs"),
  concurrency: BATCH.concurrency,
  force: toggle("Run the steps that are up to date too"),
  keepGoing: toggle("Run the steps that pass their checks, though others do not"),
  executor: choice(["local", "slurm"], "Where the steps run"),
};

export const REQUIRE = { require: list<string | readonly string[]>('Packages, as in "DESeq2, edgeR (>= 3.40)"') };

export const INSTALLING = {
  repos: list("A repository or conda channel, in place of the usual ones"),
  rpath: ENVIRONMENT.rpath,
};

export const BUILDING = {
  name: text("The new environment's name; by default the script's"),
  type: choice(["lib", "renv", ...CONDA_TOOLS], "What to build; by default a plain library"),
  ...REQUIRE,
  file: inputFile("A conda environment file"),
  ...INSTALLING,
};

// The groups below are the command's alone.

export const GENERAL = {
  verbose: toggle("Tell what was run, and with what", { alias: "v" }),
  quiet: toggle("Only warnings and errors from wrapr", { alias: "q" }),
  shutUp: toggle("Nothing at all from wrapr"),
  version: toggle("Show wrapr's version"),
  help: toggle("Show this help", { alias: "h" }),
};

export const PARAM = { param: list("A param as key=value; wins over the file", { alias: "p" }) };

/** Written after a run, also after one that has failed. */
export const RECORDS = { json: text("Write the result as JSON, also on failure", { file: "write" }), ...REPORT };

export const DRY_RUN = { dryRun: toggle("Show what would be run, and stop") };

export const AS_JSON = { json: toggle("Print JSON") };

export const DETK = {
  reportDir: text("Accepted for detk's sake; does nothing"),
  noReport: toggle("Accepted for detk's sake; does nothing"),
};

export const PROMPT = {
  from: text("Reopen a run that --routput-dir has kept"),
  lisp: toggle("A prompt for Lisp syntax"),
};

export const INIT = { out: text("The study file to write; by default study.yaml", { alias: "o", file: "write" }) };

export const MERGING = {
  out: text("Where the matrix goes; by default to standard output", { alias: "o", file: "write" }),
  metadataOutFn: text("Where the sheet of its samples goes", { flag: "meta-out", file: "write" }),
  ...TEXT_OUTPUT,
  annotate: toggle("Keep the files' annotation, such as gene symbols"),
};
