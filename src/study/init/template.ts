// The text of a new study file.
import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import { packageFile, stemOf } from "../../files.js";
import { isOrgDb } from "../../read/genes/org-db-name.js";
import type { InputOptions } from "../../read/inputs.js";
import { listNames } from "../../text.js";
import { formatKeys, formatList, formatValue, keysOfOptions } from "../file/format.js";
import { CHOICE_OPTIONS, READING_OPTIONS } from "../file/keys.js";
import { fromStudy } from "../inputs/origin.js";
import type { Grouping } from "./columns.js";
import type { Guess } from "./guess.js";

const MIN_CELLS = 10;

export interface Draft {
  file: string;
  options: InputOptions;
  groupings: Grouping[];
  guess?: Guess;
  /** The counts have fractions, and nothing says that they are estimates. */
  needsRounding: boolean;
}

export function formatDraft({ file, options, groupings, guess, needsRounding }: Draft): string {
  const path = <T>(given: T): T | string =>
    typeof given !== "string" || isOrgDb(given) || isAbsolute(given) ? given : fromStudy({ file }, given);
  const { counts, metadata, genes, lengths, tx2gene, exclude, where, ...others } = options;
  const paths = {
    counts: Array.isArray(counts) ? counts.map(path) : path(counts),
    metadata: path(metadata),
    tx2gene: path(tx2gene),
    lengths: path(lengths),
  };
  const excluded = [exclude ?? []]
    .flat()
    .flatMap((text) => text.split(","))
    .map((id): [string, string] => [id.trim(), ""]);
  const columns = groupings.slice(0, 20).map(
    ({ name, levels }) =>
      `#   ${formatValue(name)}: ${listNames(
        levels.map((level) => formatValue(level)),
        8,
      )}`,
  );
  const blocks = [
    [
      `# yaml-language-server: $schema=${pathToFileURL(packageFile("study.schema.json"))}`,
      "# Check each GUESS below, and then run: wrapr study FILE. Paths are from this file's folder.",
      ...formatKeys([["title", `Study of ${stemOf(String([counts].flat()[0]))}`]]),
      "# notes: A text for the top of the report",
    ],
    formatKeys([
      ...keysOfOptions(paths, READING_OPTIONS),
      ...keysOfOptions({ ...others, where }, { ...READING_OPTIONS, ...CHOICE_OPTIONS }),
    ]),
    guess?.sumBy && [
      "# GUESS: these are single cells. Cells are no replicates, so they are added up for each sample.",
      ...formatKeys([["sum_by", guess.sumBy]]),
      `min_cells: ${MIN_CELLS}`,
    ],
    guess?.splitBy && ["# GUESS: each cell type is tested by itself.", ...formatKeys([["split_by", guess.splitBy]])],
    needsRounding && [
      "# GUESS: the fractions are estimated counts, as from salmon. If you have their lengths, give lengths in place of this.",
      "round: true",
    ],
    [
      "# Gene symbols come from a GTF file, a table, or an installed OrgDb.",
      genes === undefined
        ? "# genes: org.Hs.eg.db"
        : formatKeys(keysOfOptions({ genes: path(genes) }, READING_OPTIONS))[0],
      "# Samples to leave out, each with the reason that the report gives.",
      ...(excluded.length > 0 ? formatKeys([["exclude", new Map(excluded)]]) : ["# exclude:", "#   s7: degraded RNA"]),
    ],
    columns.length > 0 && ["# The sheet has these groups:", ...columns],
    guess
      ? formatGuess(guess)
      : [`# ${whyNoGuess({ options, groupings })}, so this only checks and scales the counts.`, ...NO_GUESS],
    ["# Gene sets are GMT files, or with an OrgDb above GO:BP, GO:MF and GO:CC.", '# sets: [hallmark.gmt, "GO:BP"]'],
    ["# Your own scripts run last. Each gets a section in the report.", "# steps:", "#   - script: scores.R"],
  ];
  return `${blocks.flatMap((lines) => (lines ? lines.join("\n") : [])).join("\n\n")}\n`;
}

function whyNoGuess({ options, groupings }: Pick<Draft, "options" | "groupings">): string {
  return groupings.length > 0 || options.metadata
    ? "No column of the sheet has groups with replicates"
    : "There is no sample sheet";
}

const NO_GUESS = [
  "comparisons: []",
  "# design: ~ condition",
  "# comparisons:",
  "#   - contrast: [condition, treated, control]",
];

function formatGuess({ method, design, contrasts, reasons }: Guess): string[] {
  const isAlone = new Set(contrasts.map(([column]) => column)).size === 1;
  const comparisons = contrasts.map((contrast) => {
    const [column, numerator, denominator] = contrast;
    const name = `${isAlone && !/^\d/.test(numerator) ? "" : `${column} `}${numerator} vs ${denominator}`;
    return [["name", name] as const, ["contrast", contrast] as const];
  });
  return [
    `method: ${method} # deseq2, edger or limma`,
    "# GUESS: the design names all that differs between the samples on purpose or by batch.",
    ...reasons.map((reason) => `# ${reason.replace(/\p{Cc}/gu, " ")}`),
    ...formatKeys([["design", design]]),
    "# GUESS: a contrast is a column and two of its groups. Up means higher in the first group than in the second.",
    ...formatList("comparisons", comparisons),
  ];
}
