// No conda can be installed for these tests. The prefix is laid out by hand around the system's R, and the tools
// are stand-ins that record their arguments.
import { expect, test } from "vitest";
import { installPackage, needing, rscript, workspace } from "../support/index.js";

needing("R", "conda", () => {
  function open() {
    const prefix = "home/miniforge3/envs/rna";
    const space = workspace({
      [`${prefix}/conda-meta/state`]: '{"env_vars": {"STORED": "s"}}',
      [`${prefix}/etc/conda/env_vars.d/a.json`]: '{"PACKAGED": "p"}',
      [`${prefix}/etc/conda/activate.d/a.sh`]:
        'echo noise; export ACTIVATED="$PACKAGED\n2" R_LIBS_SITE="$CONDA_PREFIX/library"',
      "s.R":
        'cat(tiny::hello(), Sys.getenv(c("OWN_R", "STORED", "ACTIVATED", "CONDA_DEFAULT_ENV", "R_LIBS")), startsWith(Sys.which("Rscript"), Sys.getenv("CONDA_PREFIX")))',
      "s.sh": 'echo "$CONDA_DEFAULT_ENV"',
    });
    space.write(
      `${prefix}/bin/Rscript`,
      `#!/bin/sh\nOWN_R=yes exec ${rscript("cat(R.home('bin'))")}/Rscript "$@"`,
      0o755,
    );
    installPackage(space, space.path(`${prefix}/library`), "tiny");
    return { ...space, prefix, env: { HOME: space.path("home"), R_LIBS: "/inherited", R_HOME: "/inherited" } };
  }

  test("an environment is activated, by name or by prefix", async () => {
    const { wrapr, prefix, env } = open();
    for (const given of ["rna", prefix]) {
      expect(await wrapr(`run s.R --conda ${given}`, { env })).toMatchObject({
        stdout: "hello from tiny yes s p\n2 rna  TRUE",
        stderr: "",
      });
    }
    expect((await wrapr("run s.sh --conda rna", { env })).stdout).toBe("rna\n");
    expect((await wrapr("check --conda rna --require DESeq9,edgeR(>99)", { env })).stdout).toMatch(
      /conda install -p \S+rna .* r-deseq9[\s\S]*bioconductor-edger/,
    );
    expect(await wrapr("run s.R --conda dna", { env })).toMatchObject({
      exitCode: 127,
      stderr: expect.stringContaining("miniforge3/envs/dna"),
    });
  });

  test.each([
    [
      "--type conda",
      "create --yes --prefix P --override-channels --channel conda-forge --channel bioconda r-base bioconductor-deseq2 r-data.table>=1.2_3",
    ],
    ["--type mamba --file e.yml", "env create --yes --prefix P --file F\ninstall --yes --prefix P"],
    ["--type micromamba --file e.yml", "create --yes --prefix P --file F\n"],
  ])("env create %s calls the tool as its manual says", async (flags, expected) => {
    const space = workspace({ "s.R": "#' @requires DESeq2, data.table (>= 1.2-3)", "e.yml": "" });
    for (const tool of ["conda", "mamba", "micromamba"])
      space.write(`bin/${tool}`, '#!/bin/sh\necho "$@" >> calls', 0o755);
    await space.wrapr(`env create s.R ${flags}`, { env: { PATH: space.path("bin"), WRAPR_HOME: space.path("home") } });
    const calls = space
      .read("calls")
      .replaceAll(space.path("home/envs/s/conda"), "P")
      .replaceAll(space.path("e.yml"), "F");
    expect(calls.slice(0, expected.length)).toBe(expected);
  });
});
