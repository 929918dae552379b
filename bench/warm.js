import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { wrapr as runCode } from "wrapr-node";
import { checkSame, FOLDER, here, race, report, rscript, run, show, simulate, wrapr } from "./measure.js";

function compare(what, commands, rounds, bound) {
  const [ours, peer] = race(commands, rounds);
  report(
    what,
    `${show(ours.seconds)} s against ${show(peer.seconds)} s`,
    peer.seconds / ours.seconds,
    bound && [">=", bound],
  );
}

function writeSamples(count) {
  const samples = Array.from({ length: count }, (_, j) => (j % 2 ? `treated${j},treated\n` : `control${j},control\n`));
  writeFileSync(join(FOLDER, "samples.csv"), `sample,condition\n${samples.join("")}`);
}

export async function warm() {
  const counts = simulate("counts.csv", 20, 4);
  compare(
    "pseudocount, 20 x 4, faster than Rscript by",
    [wrapr("run", "--warm", "pseudocount", counts, "a.csv"), rscript("read-csv.R", counts, "b.csv")],
    21,
    1,
  );
  await checkSame("a.csv", "b.csv");
  const memory = () => {
    const [server] = JSON.parse(run(wrapr("server", "status", "--json")).stdout).servers;
    return `server ${show(server.memoryBytes / 1e6)} MB, R ${show(server.parents[0].memoryBytes / 1e6)} MB`;
  };
  for (let job = 1; job <= 1000; job++) {
    await runCode("write_output(read_counts() + 1)", { counts: join(FOLDER, counts), warm: true });
    if (job === 100 || job === 1000) report(`memory after ${job} jobs`, memory());
  }
}

export async function deseq2() {
  const counts = simulate("counts.csv", 15_000, 7);
  const sizes = [
    wrapr("run", "--warm", here("scripts/size-factors.R"), counts, "a.csv"),
    rscript("size-factors.R", counts, "b.csv"),
  ];
  compare("size factors, 15000 x 7, faster than Rscript by", sizes, 5, 15);
  await checkSame("a.csv", "b.csv");
  writeSamples(7);
  const whole = [
    wrapr("run", "--warm", "deseq2", counts, "a.csv", "--meta-in", "samples.csv"),
    rscript("deseq2.R", counts, "samples.csv", "b.csv"),
  ];
  compare("a whole analysis, faster than Rscript by", whole, 3);
  await checkSame("a.csv", "b.csv");
}

export async function workflow() {
  const inputs = [`counts=../${simulate("counts.csv", 15_000, 7)}`, "samples=../samples.csv"];
  writeSamples(7);
  const snakemake = (folder) => [
    "snakemake",
    "-s",
    here("workflow/Snakefile"),
    "-c",
    "1",
    "-F",
    "-d",
    folder,
    "--config",
    ...inputs,
  ];
  run(wrapr("shim", "bin"));
  run(wrapr("server", "stop"));
  const shimmed = ["env", `PATH=${join(FOLDER, "bin")}:${process.env.PATH}`, ...snakemake("shimmed")];
  const [first, second] = [run(shimmed), run(shimmed)];
  const [later] = race([shimmed], 5, { warmUp: false });
  const plain = run(snakemake("plain"));
  for (const name of readdirSync(join(FOLDER, "plain/results")))
    run(["cmp", `plain/results/${name}`, `shimmed/results/${name}`]);
  for (const [what, { seconds }] of Object.entries({ "first run": first, "second run": second, "later runs": later }))
    report(
      `ten steps, ${what}, faster by`,
      `${show(seconds)} s against ${show(plain.seconds)} s`,
      plain.seconds / seconds,
      [">=", 4],
    );
}

export async function batch() {
  mkdirSync(join(FOLDER, "in"));
  const files = Array.from({ length: 200 }, (_, i) => simulate(`in/${i}.csv`, 20, 4, { seed: i + 1 }));
  const xargs = ["sh", "-c", 'ls in | xargs -P 2 -I {} "$@" in/{} peer/{}', "sh", ...rscript("read-csv.R")];
  const ours = (script, folder) => wrapr("batch", script, ...files, "--out-dir", folder, "-j", "2");
  const empty = () => {
    for (const name of ["helpers", "plain", "peer"]) rmSync(join(FOLDER, name), { recursive: true, force: true });
    mkdirSync(join(FOLDER, "peer"));
  };
  const commands = [ours("pseudocount", "helpers"), xargs, ours(here("scripts/read-csv.R"), "plain")];
  const [helpers, peer, plain] = race(commands, 3, { warmUp: false, beforeRound: empty });
  const floor = Number(
    run(["env", "GLIBC_TUNABLES=glibc.malloc.hugetlb=1", ...rscript("bare-forks.R", ...files.slice(0, 100))]).stdout,
  );
  report(
    "bare forks without wrapr, faster than xargs by",
    `${show(floor)} s against ${show(peer.seconds)} s`,
    peer.seconds / floor,
  );
  for (const name of ["helpers", "plain"]) await checkSame(`${name}/199.csv`, "peer/199.csv");
  for (const [name, { seconds }] of Object.entries({ helpers, "read.csv": plain })) {
    report(
      `200 files, ${name}, faster than xargs by`,
      `${show(seconds)} s against ${show(peer.seconds)} s`,
      peer.seconds / seconds,
      [">=", 10],
    );
  }
}
