import { tmpdir } from "node:os";
import { join } from "node:path";
import { recordEnvironment } from "../engine/environment-record.js";
import type { Notify } from "../errors.js";
import { formatJson } from "../script/json.js";
import { describeRequirement } from "../script/param-spec.js";
import { alignColumns, listNames, shellLine } from "../text.js";
import { INPUT_FILES, OUTPUT_FILES } from "./file-names.js";
import { readInputs } from "./inputs/stage.js";
import type { Job } from "./job.js";
import { resolveTarget } from "./outputs/destination.js";
import { planJob } from "./plan.js";
import { chooseRunner } from "./runners/choose.js";

/** What a job would do. Its inputs are read and checked, but nothing is started or written. */
export async function describeJob(job: Job, notify: Notify): Promise<string> {
  const plan = await planJob(job, notify);
  const { options, environment, script, params, code } = plan;
  const outputs = [options.outputFn, options.metadataOutFn, options.paramsOutFn];
  for (const output of outputs) if (output !== undefined) resolveTarget(output);
  const { counts, metadata, lengthsOrigin, results, genes } = await readInputs(plan, {
    notify,
    signal: options.signal,
  });
  const folder = join(tmpdir(), ".wrapr-XXXXXX");
  const paths = [...INPUT_FILES, ...OUTPUT_FILES].map((name) => join(folder, name));
  const command = (await chooseRunner(plan)).command(folder, paths);
  const changed = [...new Set([...Object.keys(command.env), ...Object.keys(process.env)])].filter(
    (name) => command.env[name] !== process.env[name],
  );
  const untouched = (source: unknown): string => (source === undefined ? "(empty)" : `${source}, as it is`);
  const rows = [
    ["command:", shellLine([command.file, ...command.args])],
    ["script:", script.path],
    ["engine:", recordEnvironment(environment).engine],
    ["working directory:", environment.cwd],
    [
      "project:",
      environment.project &&
        `${environment.project.root}${environment.project.manager ? ` (${environment.project.manager})` : ""}`,
    ],
    ["conda:", environment.conda],
    ["libraries:", environment.libs.join(", ")],
    ["requires:", script.header.requires.map(describeRequirement).join(", ")],
    ...changed.map((name) => [
      "variable:",
      command.env[name] === undefined ? `${name} is removed` : `${name}=${command.env[name]}`,
    ]),
    [
      "counts.fn:",
      counts
        ? `${counts.file} (${counts.format}), ${counts.features.length} x ${counts.samples.length}: ${listNames(counts.samples)}`
        : results
          ? `${results.file} (results), ${results.frame.nrow} rows: ${listNames(results.frame.names)}`
          : untouched(options.counts),
    ],
    [
      "metadata.fn:",
      metadata
        ? `${metadata.file}, ${metadata.typed.nrow} x ${metadata.typed.names.length}: ${listNames(metadata.typed.names)}`
        : untouched(options.metadata),
    ],
    ["lengths:", counts?.lengths && lengthsOrigin?.file],
    [
      "annotation:",
      (options.annotate ?? genes) && listNames((genes ?? counts)?.annotation.map(({ name }) => name) ?? []),
    ],
    ["params.fn:", params === undefined ? "(empty)" : formatJson(params)],
    ...["out.fn:", "metadata.out.fn:", "params.out.fn:"].map((label, i) => [
      label,
      outputs[i] === "-" ? "standard output" : outputs[i],
    ]),
  ];
  const lines = alignColumns(rows.filter((row): row is string[] => Boolean(row[1])));
  return `${[...lines, ...(code.lines ? ["", "as R:", code.text] : [])].join("\n")}\n`;
}
