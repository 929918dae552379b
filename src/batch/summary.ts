import { existsSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { tryReadFile, tryStat } from "../files.js";
import { saveFile } from "../run/outputs/save-file.js";
import { Table } from "../table/table.js";
import { writeTable } from "../write/write-table.js";
import { jobPaths, summaryFile } from "./layout.js";
import type { BatchResult } from "./options.js";
import { readRecord } from "./state.js";
import type { Batch } from "./work.js";

/** Writes summary.tsv, and the index page if one is asked for. */
export async function writeSummary(batch: Batch, { jobs }: BatchResult, report: string | undefined): Promise<void> {
  const rows = jobs.map(({ name, status, retcode, attempts, durationMs, seed, output, log, error }) => ({
    name,
    status,
    retcode,
    attempts,
    seconds: durationMs / 1000,
    seed,
    output,
    log,
    error: error?.split("\n")[0] ?? null,
  }));
  await writeTable(Table.fromRecords(rows, { index: "name" }), summaryFile(batch.outDir));
  if (report === undefined) return;
  const { renderIndex } = await import("../report/index-page.js");
  const link = (path: string | null): string | undefined =>
    path && existsSync(path) ? relative(dirname(resolve(report)), path) : undefined;
  const entries = jobs.map((job) => {
    const page = job.status === "pending" ? undefined : link(jobPaths(batch.outDir, job.name).report);
    const tables = Object.entries(job.tables).map(([name, path]) => ({ name, path: link(path) }));
    const ofR = job.status === "pending" ? [] : (readRecord(batch.outDir, job.name)?.warnings ?? []);
    const warnings = [...job.notices, ...ofR.map((text) => `R: ${text.trimEnd()}`)];
    const log = job.status !== "pending" && tryStat(job.log)?.size ? link(job.log) : undefined;
    return { ...job, page, tables, warnings, log, output: link(job.output) };
  });
  await saveFile(report, renderIndex(batch.script, entries, batch.reportCommand ?? ""));
}

/** A batch that ends in an error writes no index, so the one of an earlier batch must not pass for its own. */
export async function markIndexOutdated(report: string, error: Error): Promise<void> {
  const { markOutdated } = await import("../report/index-page.js");
  const marked = tryStat(report)?.isFile() && markOutdated(tryReadFile(report) ?? "", error.message);
  // The batch's own error is the one to tell.
  if (marked) await saveFile(report, marked).catch(() => {});
}
