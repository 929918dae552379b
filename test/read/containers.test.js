import { beforeAll, expect, test } from "vitest";
import { readCounts, Table, writeTable } from "wrapr-node";
import { needing, workspace } from "../support/index.js";

const MATRIX = "a1,a2\nk1,13,21\nk2,0,7\nk3,40,0\n";
const body = ({ stdout }) => stdout.replace(/^[^,]*,/, "");
const SHOW = {
  "s.R":
    'x <- read_counts(sparse = TRUE); cat(as.character(read_metadata()$group), unlist(read_features()["symbol"]), x@x)',
};

needing("R DESeq2 edgeR", "R's data files", () => {
  let space;
  beforeAll(async () => {
    space = workspace({
      ...SHOW,
      "make.R": `suppressMessages(library(DESeq2))
      m <- matrix(c(13L, 0L, 40L, 21L, 7L, 0L), 3, dimnames = list(paste0("k", 1:3), c("a1", "a2")))
      samples <- data.frame(group = factor(c("u", "v")), row.names = colnames(m)); genes <- data.frame(symbol = c("A", "B", "C"))
      se <- SummarizedExperiment(list(tpm = m / 3, counts = m), colData = samples, rowData = genes)
      objects <- list(
        matrix = m, frame = data.frame(note = "x", m), ids = data.frame(gene = rownames(m), m, row.names = NULL), se = se,
        sparse = as(m, "CsparseMatrix"), dds = DESeqDataSet(SummarizedExperiment(list(counts = m), colData = samples, rowData = genes), ~group),
        dge = edgeR::DGEList(m, group = samples$group, genes = genes), eset = ExpressionSet(m), sheet = samples, model = lm(1:3 ~ 1)$call,
        txi = list(abundance = m / 3, counts = m, length = m + 100, countsFromAbundance = "no"), list = list(a = 1, counts = m)
      )
      for (name in names(objects)) saveRDS(objects[[name]], paste0(name, ".rds"), compress = if (name == "se") "xz" else TRUE)
      counts <- m; other <- m + 1L; save(samples, other, counts, file = "all.RData", compress = "bzip2")`,
    });
    expect((await space.exec("Rscript", ["make.R"])).stderr).toBe("");
  });

  test.each("matrix frame ids se sparse dds dge eset txi list".split(" "))("%s.rds", async (name) => {
    expect(body(await space.wrapr(`merge ${name}.rds`))).toBe(MATRIX);
  });

  test.each(["se", "dds", "dge"])("%s brings its sheet and its annotation", async (name) => {
    expect((await space.wrapr(`run s.R ${name}.rds -q`)).stderr).toBe("u v A B C 13 40 21 7");
  });

  test("tximport's list brings its lengths", async () => {
    space.write("l.R", "write_output(read_lengths() - 100)");
    expect(body(await space.wrapr("run l.R txi.rds"))).toBe(MATRIX);
  });

  test("a workspace gives counts and a sheet, and --sheet picks an object or an assay", async () => {
    expect(body(await space.wrapr("merge all.RData --meta-in all.RData"))).toBe(MATRIX);
    expect((await space.wrapr("merge all.RData --sheet other")).stdout).toContain("k1,14,22");
    expect((await space.wrapr("merge se.rds --sheet tpm --meta-in sheet.rds")).stdout).toContain(
      "k1,4.333333333333333,7",
    );
    expect((await space.wrapr("merge all.RData --sheet none")).stderr).toContain("there is samples, other, counts");
  });

  test("are read from a pipe, from an archive and by the library, and refused with their cause", async () => {
    expect(body(await space.sh("cat se.rds | wrapr merge -"))).toBe(MATRIX);
    expect(body(await space.sh("tar cf a.tar all.RData; wrapr merge a.tar"))).toBe(MATRIX);
    expect((await readCounts(space.path("dge.rds"), { onNotice() {} })).column("a2")).toEqual([21, 7, 0]);
    expect(await space.wrapr("merge model.rds")).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining("of class call"),
    });
    expect(await space.sh("zcat dds.rds | head -c 900 > cut.rds; wrapr merge cut.rds")).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining("R cannot read it"),
    });
  });

  test("are opened by the embedded R too", async () => {
    expect((await space.wrapr("run pseudocount dds.rds -p pseudocount=0 --engine embedded")).stdout).toContain(MATRIX);
  });
});

needing("R Matrix anndata biom", "HDF5", () => {
  let space;
  beforeAll(async () => {
    space = workspace({
      ...SHOW,
      "make.py": `
import anndata, biom, h5py, numpy as np, pandas as pd, scipy.sparse as sp
m = np.array([[13, 0, 40], [21, 7, 0]], dtype="float32")
obs = pd.DataFrame({"group": pd.Categorical(["u", "v"]), "ok": [True, False], "n": pd.array([1, None], dtype="Int64")}, index=["a1", "a2"])
var = pd.DataFrame({"symbol": ["A", "B", "C"]}, index=["k1", "k2", "k3"])
make = lambda x, **more: anndata.AnnData(x, obs=obs, var=var, **more)
make(m).write("dense.h5ad")
make(sp.csr_matrix(m)).write("csr.h5ad", compression="gzip")
make(sp.csc_matrix(m)).write("csc.h5ad")
make(np.log1p(m), layers={"counts": sp.csr_matrix(m.astype("int64"))}).write("layer.h5ad")
scaled = make(m); scaled.raw = scaled; scaled = scaled[:, :2].copy(); scaled.X = scaled.X / 3; scaled.write("raw.h5ad")
for name, group, ids in [("v3.h5", "matrix", "features/id"), ("v2.h5", "GRCh38", "genes")]:
    with h5py.File(name, "w") as f:
        for key, value in dict(data=[40, 13, 21, 7], indices=[2, 0, 0, 1], indptr=[0, 2, 4], shape=[3, 2], barcodes=np.array([b"a1", b"a2"])).items():
            f[group + "/" + key] = value
        f[group + "/" + ids] = np.array([b"k1", b"k2", b"k3"])
velocity = {"ambiguous": m * 0 + 1, "spliced": m, "unspliced": m * 0 + 2}
make(np.log1p(m), layers={"SCT_counts": m + 1, "raw_counts": m}).write("sct.h5ad")
make(np.log1p(m), layers=velocity).write("velocity.h5ad")
anndata.AnnData(np.c_[m, [900, 800]], obs=obs, var=pd.DataFrame({"feature_types": ["Gene Expression"] * 3 + ["Antibody Capture"]}, index=["k1", "k2", "k3", "CD3"])).write("antibodies.h5ad")
with h5py.File("v3.h5") as f, h5py.File("antibodies.h5", "w") as g:
    f.copy("matrix", g)
    g["matrix/features/feature_type"] = np.array([b"Gene Expression", b"Peaks", b"Gene Expression"])
table = biom.Table(m.T, var.index, obs.index, [{"taxonomy": ["k__" + s, "g__"]} for s in var.symbol], [{"group": "u", "age": "23"}, {"group": "v", "age": "40"}])
open("json.biom", "w").write(table.to_json("test"))
with h5py.File("hdf5.biom", "w") as f:
    table.to_hdf5(f, "test")
n = 60000
anndata.AnnData(sp.identity(n, format="csr", dtype="float32")).write("large.h5ad")
`,
    });
    expect((await space.exec("/usr/bin/python3", ["make.py"])).exitCode).toBe(0);
  });

  test.each(["dense.h5ad", "csr.h5ad", "csc.h5ad", "layer.h5ad", "raw.h5ad", "sct.h5ad", "v3.h5", "v2.h5"])(
    "%s",
    async (name) => {
      expect(body(await space.wrapr(`merge ${name}`))).toBe(MATRIX);
    },
  );

  test("of the layers of RNA velocity, the spliced reads are taken, with a warning", async () => {
    const run = await space.wrapr("merge velocity.h5ad -q");
    expect([body(run), run.stderr]).toEqual([MATRIX, expect.stringContaining('read "spliced"')]);
  });

  test.each([
    ["antibodies.h5ad", MATRIX],
    ["antibodies.h5ad --sheet all", `${MATRIX}CD3,900,800\n`],
    ["antibodies.h5", "a1,a2\nk1,13,21\nk3,40,0\n"],
    ["antibodies.h5 --sheet Peaks", "a1,a2\nk2,0,7\n"],
  ])("%s gives one type of feature", async (words, matrix) => {
    expect(body(await space.wrapr(`merge ${words}`))).toBe(matrix);
  });

  test.each(["json.biom", "hdf5.biom"])("%s brings its taxonomy and its sheet", async (name) => {
    space.write(
      "t.R",
      "cat(read_metadata()$group, sum(read_metadata()$age), read_features()$taxonomy, read_counts(), sep = '|')",
    );
    expect((await space.wrapr(`run t.R ${name} -q`)).stderr).toBe(
      "u|v|63|k__A; g__|k__B; g__|k__C; g__|13|0|40|21|7|0",
    );
  });

  test("JSON that is no whole BIOM table is refused with its cause", async () => {
    space.write("bad.biom", JSON.stringify({ ...space.json("json.biom"), data: [[3, 0, 1]] }));
    expect(await space.wrapr("merge bad.biom")).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('item 1 of its "data" holds no counts of a 3 x 2 table'),
    });
  });

  test("AnnData brings its sheet and annotation, and stays sparse", async () => {
    expect((await space.wrapr("run s.R csr.h5ad -q")).stderr).toBe("u v A B C 13 40 21 7");
    space.write("m.R", "write_output(read_metadata())");
    expect((await space.wrapr("run m.R csr.h5ad")).stdout).toBe("sample,group,ok,n\na1,u,TRUE,1\na2,v,FALSE,NA\n");
    space.write("l.R", "x <- read_counts(sparse = TRUE); cat(dim(x), sum(x))");
    expect((await space.wrapr("run l.R large.h5ad -q")).stderr).toBe("60000 60000 60000");
  });

  test("is read when it is compressed, and refused in one line when it is cut short", async () => {
    expect(body(await space.sh("gzip < csr.h5ad > c.gz; wrapr merge c.gz"))).toBe(MATRIX);
    expect(await space.sh("head -c 3000 csr.h5ad > cut; wrapr merge cut")).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(/^wrapr: cut: cannot read this HDF5 file: .*\n$/),
    });
  });
});

needing("R readxl", "an output's name", () => {
  const FRAME =
    'data.frame(symbol = c("MARCH1", "=1+1", NA), p = c(1 / 3, NA, 1e-300), up = c(TRUE, FALSE, NA), row.names = c("007", "1e5", "2-Sep"))';

  test("gives a workbook in which text stays text, and an .rds file of the same object", async () => {
    const space = workspace({
      "f.R": `write_output(${FRAME})`,
      "m.R": "write_output(read_counts())",
      "c.csv": `id,${MATRIX}`,
    });
    for (const words of ["f.R c.csv f.xlsx", "f.R c.csv f.rds", "m.R c.csv m.rds"])
      expect((await space.wrapr(`run ${words}`)).stderr).toBe("");
    const check = `x <- ${FRAME}; sheet <- as.data.frame(readxl::read_excel("f.xlsx"))
      cat(identical(readRDS("f.rds"), x), identical(sheet[[1]], rownames(x)), identical(as.list(sheet[-1]), as.list(x)), identical(readRDS("m.rds"), as.matrix(read.csv("c.csv", row.names = 1))))`;
    space.write("check.R", check);
    expect((await space.exec("Rscript", ["check.R"])).stdout).toBe("TRUE TRUE TRUE TRUE");
  });

  needing("openpyxl", "a workbook", () => {
    test("keeps odd text, extreme numbers and dates for another reader", async () => {
      const space = workspace();
      const text = ["=1+1", " a\n", '<b>&amp;"', "MARCH1", "日本😀", "_x0041_", "a\u0001b"];
      const number = [0.1 + 0.2, 1e-300, -1e21, 2 ** 53, null, Number.NaN, Number.NEGATIVE_INFINITY];
      const wide = Object.fromEntries(Array.from({ length: 30 }, (_, j) => [`c${j}`, text.map(() => j)]));
      const columns = { text, number, day: text.map(() => new Date("2024-02-29T12:00:00Z")), ...wide };
      await writeTable(Table.fromColumns(columns), space.path("t.xlsx"));
      const code = `import json, openpyxl
rows = list(openpyxl.load_workbook("t.xlsx").active.values)[1:]
print(json.dumps([[openpyxl.utils.escape.unescape(row[1]), row[2], str(row[3]), row[-1]] for row in rows]))`;
      const { stdout } = await space.exec("/usr/bin/python3", ["-c", `import openpyxl.utils.escape\n${code}`], {
        reject: true,
      });
      const spelt = [...number.slice(0, 5), "NaN", "-Inf"];
      expect(JSON.parse(stdout)).toEqual(text.map((cell, i) => [cell, spelt[i], "2024-02-29 12:00:00", 29]));
    });
  });

  test("serves writeTable and merge, also for a matrix of many blocks", async () => {
    const space = workspace({ "m.R": "write_output(matrix(1:1200000, ncol = 2))", "c.csv": `id,${MATRIX}` });
    await writeTable(Table.fromColumns({ a: [1, 2] }, { rowNames: ["x", "y"] }), space.path("t.xlsx"));
    await space.sh("wrapr merge c.csv -o c.rds; wrapr run m.R c.csv m.rds");
    expect([(await space.wrapr("merge t.xlsx")).stdout, body(await space.wrapr("merge c.rds"))]).toEqual([
      ",a\nx,1\ny,2\n",
      MATRIX,
    ]);
    expect((await space.exec("Rscript", ["-e", 'cat(all(readRDS("m.rds") == 1:1200000))'])).stdout).toBe("TRUE");
  });

  test("is warned of when the script has written text under it, and its own .rds file is left alone", async () => {
    const space = workspace({ "t.R": "write.csv(1, out.fn)", "r.R": "saveRDS(1, out.fn)", "c.csv": `id,${MATRIX}` });
    expect((await space.wrapr("run t.R c.csv o.xlsx")).stderr).toContain("is not what its name says");
    expect(await space.wrapr("run r.R c.csv o.rds -d tab")).toMatchObject({
      exitCode: 0,
      stderr: "wrapr: warning: --out-delim has no effect: it needs an output that is a text file\n",
    });
  });
});

needing("R DESeq2", "a sheet of samples is joined to a file's table of cells", () => {
  let space;
  beforeAll(async () => {
    space = workspace({
      "make.R": `m <- matrix(1:12, 2, dimnames = list(c("k1", "k2"), paste0("c", 1:6)))
      cells <- data.frame(library = c("b", "a", "c", "a", "b", "c"), cluster = c(1, 2, 3, 1, 2, 3), sex = "?")
      saveRDS(SummarizedExperiment::SummarizedExperiment(list(counts = m, logcounts = log(m)), colData = cells), "se.rds")`,
      "s.R": "sheet <- read_metadata(); cat(rownames(sheet), read_counts()[1, ], sheet$sex, sheet$age)",
    });
    await space.exec("Rscript", ["make.R"]);
  });
  const withSheet = (text, flags = "") => {
    space.write("sheet.csv", text);
    return space.wrapr(`run s.R se.rds --meta-in sheet.csv -q${flags}`);
  };

  test.each(["library", "id"])("whose IDs are under %s", async (header) => {
    const sheet = `${header},sex,age\nc,f,30\na,m,10\nb,f,20\n`;
    expect((await withSheet(sheet)).stderr).toBe("c1 c2 c3 c4 c5 c6 1 3 5 7 9 11 f m f m f f 20 10 30 10 20 30");
    expect((await withSheet(sheet, " --sum-by library --where age<30")).stderr).toBe("b a 10 10 f m 20 10");
  });

  test("whose IDs are in a later column", async () => {
    expect((await withSheet("age,library\n30,c\n10,a\n20,b\n")).stderr).toMatch(/\? 20 10 30 10 20 30$/);
  });

  test("but for the samples that it lacks", async () => {
    const sheet = "library,sex,age\nc,f,30\na,m,10\n";
    expect((await withSheet(sheet)).stderr).toMatch(
      /lacks 1 sample of se.rds: b; dropped\nc2 c3 c4 c6 3 5 7 11 m f m f/,
    );
    expect((await withSheet(sheet, " --strict")).stderr).toMatch(/lacks 1 sample of se.rds: b\n$/);
  });

  test.each([
    ["donor,age\n1,10\n2,20\n3,30\n", "are not in sheet.csv"],
    ["library,age\na,10\na,20\n", "duplicate sample names: a"],
  ])("and never by a guess: %j", async (sheet, message) => {
    expect(await withSheet(sheet)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(message) });
  });
});
