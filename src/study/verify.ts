// Runs a folder of results again in a temporary one, and compares the two.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createTempFolder, removeScratchAsync } from "../engine/scratch.js";
import { attempt, InputError } from "../errors.js";
import { packageVersion, tryStat } from "../files.js";
import { loadResultInputs } from "../read/result-table.js";
import { checksumOf } from "../run/inputs/provenance.js";
import { textsOf } from "../table/column.js";
import { compareTables } from "../table/compare.js";
import { Table } from "../table/table.js";
import { listNames, plural, quote } from "../text.js";
import { executeStudy } from "./execute.js";
import { filesOfCrate, wraprVersionOfCrate } from "./folder/crate.js";
import { LOCKFILE, type Lockfile } from "./folder/lockfile.js";
import { REPORT_FILE } from "./folder/publish.js";
import { STUDY_FILE } from "./folder/study-file.js";
import type { StudyOptions, StudyResult } from "./options.js";
import type { StudyListener } from "./progress.js";

/** Another processor or another library of linear algebra rounds the last digits differently. */
const TOLERANCE = { tolerance: 1e-9, absoluteTolerance: 1e-300 };

export async function verifyStudy(
  folder: string,
  options: StudyOptions,
  listener: StudyListener,
): Promise<StudyResult> {
  if (!tryStat(folder)?.isDirectory())
    throw new InputError("--verify takes a folder of results, and this is none", { file: folder });
  if (options.outDir !== undefined) throw new InputError("--verify writes no folder, and cannot go with -o");
  if (options.executor === "slurm")
    throw new InputError("--verify runs in a temporary folder, which Slurm's nodes cannot see");
  const listed = filesOfCrate(folder);
  const differences: string[] = [];
  for (const [path, sha256] of listed) {
    const found = await checksumOf(join(folder, path));
    if (found !== sha256) differences.push(`${path} ${found ? "has been changed since it was written" : "is missing"}`);
  }
  const outDir = createTempFolder();
  try {
    const again = await executeStudy(join(folder, STUDY_FILE), { ...options, outDir, keepGoing: true }, listener).catch(
      (error) => {
        if (!(error instanceof InputError) || differences.length === 0) throw error;
        differences.push(`the study cannot be run again: ${error.message}`);
      },
    );
    if (again) {
      for (const { name, status } of again.steps) if (status === "failed") differences.push(`${name} fails`);
      const tables = new Set(
        [...listed.keys(), ...filesOfCrate(outDir).keys()].filter((path) => path.startsWith("tables/")),
      );
      for (const path of tables) differences.push(...(await compareFiles(path, folder, outDir, listed.has(path))));
      differences.push(...compareVersions(folder, outDir));
    }
    const result = { steps: [], comparisons: [], warnings: [], ...again, report: join(folder, REPORT_FILE) };
    return { ...result, success: differences.length === 0, differences };
  } finally {
    await removeScratchAsync(outDir);
  }
}

async function compareFiles(path: string, folder: string, fresh: string, isListed: boolean): Promise<string[]> {
  const files = [folder, fresh].map((root) => join(root, path));
  const [before, now] = await Promise.all(files.map(checksumOf));
  if (!now) return [`${path} is not made again`];
  if (!before) return isListed ? [] : [`${path} is made now, and was not before`];
  if (before === now) return [];
  const [a, b] = await Promise.all(files.map(readTable));
  if (!a || !b) return [`${path} differs`];
  const { equal, differenceCount, differences, onlyInA, onlyInB } = compareTables(a, b, { ...TOLERANCE, limit: 1 });
  if (equal) return [];
  const [first] = differences;
  const only = (side: typeof onlyInA, when: string): string[] =>
    (["rows", "columns"] as const).flatMap((kind) =>
      side[kind].length > 0 ? `${kind} only ${when}: ${listNames(side[kind], 3)}` : [],
    );
  const cells =
    first &&
    `${plural(differenceCount, "cell")}, such as ${first.column} of ${quote(first.row)}, which was ${first.a ?? "NA"} and is ${first.b ?? "NA"}`;
  return [`${path} differs: ${[cells ?? [], ...only(onlyInA, "before"), ...only(onlyInB, "now")].flat().join("; ")}`];
}

async function readTable(path: string): Promise<Table | undefined> {
  const { results } = await loadResultInputs({ counts: path }, { notify: () => {} }).catch((error) => {
    if (error instanceof InputError) return { results: undefined };
    throw error;
  });
  return results && Table.of({ ...results.frame, rowNames: textsOf(results.frame.columns[0]) });
}

function compareVersions(folder: string, fresh: string): string[] {
  const [before, now] = [folder, fresh].map((root) => {
    const lockfile: Partial<Lockfile> = attempt(() => JSON.parse(readFileSync(join(root, LOCKFILE), "utf8"))) ?? {};
    const packages = Object.entries(lockfile.Packages ?? {}).map(([name, { Version }]): [string, string] => [
      name,
      Version,
    ]);
    const wrapr = root === fresh ? packageVersion() : wraprVersionOfCrate(root);
    return new Map([["wrapr", wrapr], ["R", lockfile.R?.Version], ...packages]);
  });
  return [...new Set([...before.keys(), ...now.keys()])]
    .filter((name) => before.get(name) !== now.get(name))
    .map(
      (name) =>
        `the version of ${name} differs: it was ${before.get(name) ?? "not loaded"}, and is ${now.get(name) ?? "not loaded"}`,
    );
}
