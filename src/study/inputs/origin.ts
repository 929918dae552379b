// The record of how a study's inputs were made from the user's files. It is stored as inputs/origin.json.

import { basename, dirname, join, relative, sep } from "node:path";
import type { Notify } from "../../errors.js";
import { withSlashes } from "../../files.js";
import type { LengthsOrigin } from "../../read/counts/lengths.js";
import type { Inputs } from "../../read/inputs.js";
import type { Summing } from "../../read/samples/metadata.js";
import { formatKeys, keysOfOptions } from "../file/format.js";
import { READING_OPTIONS } from "../file/keys.js";
import type { Study } from "../file/study.js";

/** A choice among cells may leave out a million. */
const MAX_NAMES = 500;

export interface Source {
  key: string;
  /** From the study file's folder. */
  path: string;
  sha256: string;
}

export interface Origin {
  version: 1;
  sources: Source[];
  /** The lines of the study file that said how to read them. */
  keys: string[];
  /** What the counts were, as in "salmon, 8 files". */
  format: string;
  /** What the genes were annotated from. */
  annotation?: string;
  transcripts?: number;
  /** The items of `exclude`, and what each other rule has left out. */
  excluded: string[];
  leftOut: { by: string; count: number; samples: string[] }[];
  summed?: Summing;
  lengthsOrigin?: LengthsOrigin;
  /** What wrapr said as it read them. */
  notices: Parameters<Notify>[];
  /** The versions of the OrgDb and of GO.db. */
  packages: Record<string, string>;
  /** The checksums of the tables that were made. */
  made: Record<string, string>;
}

export function describeOrigin(study: Study, inputs: Inputs, sources: Source[], notices: Origin["notices"]): Origin {
  const { counts, genes, summed, lengthsOrigin, leftOut = [] } = inputs;
  const { label = "", format, packages } = genes?.source ?? {};
  const { counts: _, metadata, genes: __, lengths, tx2gene, ...reading } = study.reading;
  return {
    version: 1,
    sources,
    keys: formatKeys([
      ...keysOfOptions({ ...reading, lengths: lengths === false ? false : undefined }, READING_OPTIONS),
      ["where", study.where.length > 0 ? study.where : undefined],
    ]),
    format: counts?.format ?? "table",
    annotation: genes && (packages ? format : basename(label)),
    transcripts: counts?.transcripts,
    excluded: [...study.exclude.keys()],
    leftOut: leftOut
      .filter(({ by, samples }) => by !== "--exclude" && samples.length > 0)
      .map(({ by, samples }) => ({ by, count: samples.length, samples: samples.slice(0, MAX_NAMES) })),
    summed,
    lengthsOrigin: lengthsOrigin && { ...lengthsOrigin, file: fromStudy(study, lengthsOrigin.file) },
    notices,
    packages: packages ?? {},
    made: {},
  };
}

/** For a study that starts from another's inputs, and may leave out more samples or add them up. */
export function continueOrigin(earlier: Origin, own: Origin): Origin {
  return {
    ...earlier,
    keys: [...earlier.keys, ...own.keys.filter((line) => /^(where|sum_by|min_cells|keep_samples):/.test(line))],
    excluded: [...new Set([...earlier.excluded, ...own.excluded])],
    leftOut: [...earlier.leftOut, ...own.leftOut],
    summed: own.summed ?? earlier.summed,
    notices: [
      ...earlier.notices,
      ...own.notices.filter(([text]) => !earlier.notices.some(([known]) => known === text)),
    ],
    made: {},
  };
}

/** Each excluded sample with its reason, which is empty for one that only an earlier study had excluded. */
export function allExclusions(origin: Origin, { exclude }: Study): Study["exclude"] {
  return new Map([...origin.excluded.map((id): [string, string] => [id, ""]), ...exclude]);
}

export function fromStudy({ file }: Pick<Study, "file">, path: string): string {
  return withSlashes(relative(dirname(file), path)) || ".";
}

/** A notice is kept with the results, and must not depend on where the command was given. */
export function withPathsFromStudy(text: string, { file }: Study): string {
  const folder = join(dirname(file), sep);
  return text.split(folder).reduce((start, rest) => (/(^|\s)$/.test(start) ? start + rest : start + folder + rest));
}
