// A program with each name and option of runStudy. It must compile, and each line that expects an error must have one.
import { runStudy, type StudyOptions, type StudyResult, type StudyStep } from "wrapr-node";

const options: StudyOptions = {
  outDir: "results",
  verify: false,
  concurrency: 2,
  force: false,
  keepGoing: true,
  executor: "slurm",
  slurm: { partition: "short", time: "1:00:00", memory: "4G", cpus: 2, jobsPerTask: 1, args: ["--qos=short"] },
  rpath: "Rscript",
  engine: "system",
  project: false,
  conda: "rnaseq",
  lib: ["library"],
  envName: "rnaseq",
  env: { TZ: "UTC" },
  timeoutMs: 1000,
  signal: AbortSignal.timeout(1000),
  onNotice: (notice: string) => console.log(notice),
  onStep: ({ name, status, durationMs, error }: StudyStep, finished: number, total: number) =>
    console.log(name, status === "pending", durationMs / 1000, error?.length, finished / total),
};

const { success, steps, comparisons, warnings, report, differences }: StudyResult = await runStudy(
  "study.yaml",
  options,
);
const hits: number[] = comparisons.map(({ name, tested, up, down }) => name.length + tested + up + down);
const texts: string[] = [report, ...warnings, ...differences];
console.log(success, steps.length, hits, texts);

// @ts-expect-error
await runStudy("study.yaml", { executor: "pbs" });
