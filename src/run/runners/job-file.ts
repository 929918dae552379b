import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Engine, pathInR } from "../../environment/choose-r.js";
import { replaceFile } from "../../files.js";
import { leadingLibraryCalls } from "../../script/script.js";
import { encodeToBuffer } from "../../values/encode.js";
import { rList, rRecord } from "../../values/r-value.js";
import type { Run } from "../in-progress.js";
import { paramsToR } from "../inputs/params.js";
import type { Staged } from "../inputs/stage.js";
import { outputError } from "../outputs/commit.js";
import type { Plan } from "../plan.js";

/** The file that a cold R waits for. */
export const JOB_FILE = "job.bin";

/** R waits for this file, so writing it starts the run. */
export function writeJobFile(run: Run, engine: Engine, name: string, staged: Staged, paths: string[]): void {
  const path = join(run.folder, name);
  const job = encodeJob(run.plan, engine, staged, paths, run.plotFolders.drawn);
  try {
    writeFileSync(join(run.folder, "script.R"), run.plan.code.text);
    replaceFile(path, job);
  } catch (error) {
    throw outputError(path, error);
  }
}

/** All that the bridge needs to run a script. */
export function encodeJob(plan: Plan, engine: Engine, staged: Staged, paths: string[], plotFolder?: string): Buffer {
  const { script, params, options, plots } = plan;
  const { study } = plan.job;
  // A study's own copy of the counts no longer shows where they came from.
  const { lengthsOrigin, summed } = study ?? staged.inputs;
  const inR = (path: string): string => pathInR(engine, path);
  return encodeToBuffer(
    rRecord({
      script: script.path ? inR(script.path) : script.name,
      requires: rList(script.header.requires.map((requirement) => rRecord({ ...requirement }))),
      paths: paths.map(inR),
      params: params === undefined ? rList([]) : paramsToR(params),
      has_counts: staged.inputs.counts !== undefined,
      has_results: staged.inputs.results !== undefined,
      has_metadata: staged.inputs.metadata !== undefined,
      has_lengths: staged.inputs.counts?.lengths !== undefined,
      genes:
        staged.inputs.genes &&
        rRecord({ label: staged.inputs.genes.source.label, has_lengths: staged.inputs.genes.lengths !== undefined }),
      has_sets: staged.inputs.sets !== undefined,
      lengths_origin: lengthsOrigin && rRecord({ ...lengthsOrigin }),
      summed: summed && rRecord({ ...summed }),
      study:
        study &&
        rRecord({
          comparisons: study.comparisons && rList(study.comparisons.map((comparison) => rRecord(comparison))),
          saves_fits: study.savesFits,
          tables: Object.keys(study.tables ?? {}),
        }),
      yaml_contrasts: staged.yamlContrasts,
      id_header: staged.inputs.counts?.indexName ?? staged.inputs.results?.frame.names[0] ?? "",
      as_is: options.asIs ?? false,
      report: plan.job.forReport,
      draws_in_report: plan.job.forReport && options.plots === true && !study,
      seed: options.seed,
      opening: leadingLibraryCalls(script),
      plots: plots && plotFolder ? rRecord({ ...plots, folder: inR(plotFolder) }) : undefined,
    }),
  );
}
