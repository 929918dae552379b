// What users' programs depend on. Names may be added here, but never taken away or changed.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as library from "wrapr-node";
import { COMMANDS, flagsOf } from "../../src/cli/usage.ts";
import { needing, ROOT } from "../support/index.js";

const words = (text) => text.trim().split(/\s+/).sort();
const GENERAL = "--verbose -v --quiet -q --shut-up --version --help -h";
const ENVIRONMENT = "--rpath --engine --project --no-project --conda --lib --env";
const READING = `--meta-in --strict --strip-suffix --sample-column --transpose --duplicates --strand --annotation-columns
  --id-column --delim --decimal --encoding --header-line --sheet --meta-sheet --loose-names --samples --tx2gene
  --fill-absent --where --exclude --sum-by --min-cells`;
const INPUT = `${READING} --params-in --param -p --as-is --seed --lengths --no-lengths --genes`;
const JOB = `${INPUT} ${ENVIRONMENT} --out-delim -d --escape-formulas --capture-table --routput-dir --plots --plot-format
  --plot-width --plot-height --plot-resolution --report --timeout --warm --no-warm --preload --interpreter
  --annotate`;
const FLAGS = {
  init: `${READING} --lengths --no-lengths --genes --out -o`,
  study: `${ENVIRONMENT} --out-dir -o --verify --jobs -j --force --keep-going --executor --timeout
    --partition --time --memory --mem --cpus --jobs-per-task --sbatch-arg`,
  run: `${JOB} --meta-out --params-out --json --dry-run --report-dir --no-report`,
  exec: `${ENVIRONMENT} --timeout --warm --no-warm --preload --seed --json --report --plots --plot-format --plot-width
    --plot-height --plot-resolution`,
  shim: "",
  check: `${ENVIRONMENT} --require --json --report-dir --no-report --out-delim -d`,
  inspect: `${READING} --json`,
  merge: `${READING} --out -o --out-delim -d --escape-formulas --annotate --meta-out`,
  call: `${ENVIRONMENT} --timeout --seed`,
  batch: `${JOB} --out-dir --jobs-file --jobs -j --retries --fail-fast --force --executor --args
    --partition --time --memory --mem --cpus --jobs-per-task --sbatch-arg --detach`,
  server: "--json",
  env: "--name --type --require --file --repos --rpath --json",
  register: `${ENVIRONMENT} --interpreter`,
  unregister: "",
  list: "--json",
  shell: `${INPUT} ${ENVIRONMENT} --from --lisp`,
  completion: "",
};

test("the library's exports", () => {
  expect(Object.keys(library).sort()).toEqual(
    words(`WrapR wrapr execR check defineScript loadScript runBatch Table readCounts readTable writeTable compareTables
      call callSync bind bindSync RSession RHandle RPool named formula expr Matrix Complex
      readInputs RunQueue SparseMatrix registry environments runStudy
      WraprError InputError SampleMismatchError RExecutionError RPackageMissingError RTimeoutError RNotFoundError`),
  );
});

test("the commands and their flags", () => {
  const spell = (name) => (name.length === 1 ? `-${name}` : `--${name}`);
  const actual = Object.entries(COMMANDS).map(([command, spec]) => [
    command,
    Object.entries(flagsOf(spec))
      .flatMap(([name, { alias }]) => [name, alias ?? []].flat().map(spell))
      .sort(),
  ]);
  expect(Object.fromEntries(actual)).toEqual(
    Object.fromEntries(Object.entries(FLAGS).map(([command, flags]) => [command, words(`${flags} ${GENERAL}`)])),
  );
});

test("the keys of a study file", () => {
  const { properties } = JSON.parse(readFileSync(join(ROOT, "study.schema.json"), "utf8"));
  const step = properties.steps.items.anyOf[1].properties;
  const params = `design contrast at across reduced contrasts alpha lfc round sparse control_genes split_by min_count
    rarefy shrink threads where exclude`;
  const running =
    "rpath engine project no_project conda lib env seed timeout plot_width plot_height plot_resolution annotate";
  expect([properties, properties.comparisons.items.properties, step].map((own) => Object.keys(own).sort())).toEqual([
    words(`version title notes method comparisons qc normalize transform figures steps origin sets min_size max_size
      counts samples strict strip_suffix loose_names sample_column transpose keep_samples tx2gene fill_absent duplicates
      strand id_column annotation_columns delim decimal encoding header_line sheet meta_sheet sum_by min_cells lengths
      no_lengths genes ${params} ${running}`),
    words(`name method ${params}`),
    words(`script name title params files where exclude interpreter capture_table ${running}`),
  ]);
});

needing("R", "a script", () => {
  test("has its variables and helpers, and nothing else of the bridge", async () => {
    const { stdout } = await library.wrapr('cat(ls(all.names = TRUE), ls("wrapr", all.names = TRUE))');
    expect(words(stdout)).toEqual(
      words(`counts.fn metadata.fn params.fn out.fn metadata.out.fn params.out.fn args params
        read_counts read_metadata read_features write_output write_metadata write_params write_json
        read_lengths read_params write_notice write_progress read_model write_results write_qc
        write_table read_results prepare_deseq2 prepare_edger prepare_limma sample_pca read_models fit_each check_labels
        read_sets enrich_each check_counts find_genes log_values median_of_ratios meets_rule prepare_firth read_effects
        read_gene_lengths tmm_factors top_genes write_plot`),
    );
  });
});
