import { expect, test } from "vitest";
import { wrapr } from "wrapr-node";
import { needing, workspace } from "../support/index.js";

const FILES = {
  "c.csv": "gene,a1,b1,a2,c1\ng1,1,2,3,4\ng2,2000000000,20,2000000000,40\n",
  "m.csv": "id,animal,dose,lane\nc1,007,1.0,1\na1,m1,0.50,1\nb1,m2,0.50,1\na2,m1,0.50,2\n",
  "s.R": "write_output(read_counts()); file.copy(metadata.fn, metadata.out.fn)",
};

needing("R", "--sum-by", () => {
  test("adds up technical replicates, and keeps the sheet's columns in which they agree", async () => {
    const space = workspace(FILES);
    const run = await space.wrapr("run s.R c.csv --meta-in m.csv --sum-by animal --meta-out sheet.csv");
    expect(run.stdout).toBe("gene,m1,m2,007\ng1,4,2,4\ng2,4000000000,20,40\n");
    expect(space.read("sheet.csv")).toBe("id,animal,dose\nm1,m1,0.50\nm2,m2,0.50\n007,007,1.0\n");
    expect(run.stderr).toContain(
      "added up 4 samples to 3, by animal; left out of the sheet, since they differ there: lane",
    );
  });

  test("takes several columns, in a batch too", async () => {
    const space = workspace(FILES);
    await space.wrapr("batch s.R c.csv --meta-in m.csv --sum-by dose,lane --out-dir o");
    expect(space.read("o/c.csv")).toBe("gene,0.50_1,0.50_2,1.0_1\ng1,3,3,4\ng2,2000000020,2000000000,40\n");
  });

  test("sums the cells of a 10x folder as rowsum() does", async () => {
    const space = workspace({
      "x/matrix.mtx": "%%MatrixMarket matrix coordinate integer general\n2 3 4\n1 1 5\n1 3 2\n2 2 7\n2 3 1\n",
      "x/features.tsv": "g1\ng2\n",
      "x/barcodes.tsv": "A\nC\nG\n",
      "m.csv": "cell,donor\nA,p\nC,q\nG,p\n",
    });
    const inputs = { counts: space.path("x"), metadata: space.path("m.csv") };
    const ours = await wrapr("write_output(read_counts(sparse = TRUE))", { ...inputs, sumBy: "donor" });
    const theirs = await wrapr("write_output(t(rowsum(t(read_counts()), read_metadata()$donor)))", inputs);
    expect([ours.output.column("p"), ours.output.toJSON()]).toEqual([[7, 1], theirs.output.toJSON()]);
  });

  test.each([
    ["--meta-in m.csv --sum-by animl", 'm.csv: --sum-by names no column "animl"; did you mean animal?'],
    ["--meta-in gap.csv --sum-by animal", 'gap.csv, column "animal": --sum-by needs a value for "b1"'],
    ["--sum-by animal", "--sum-by needs a sample sheet"],
    ["--meta-in m.csv --sum-by animal --as-is", "--sum-by cannot go with --as-is"],
  ])("refuses %s", async (flags, message) => {
    const space = workspace({ ...FILES, "gap.csv": FILES["m.csv"].replace("m2", "") });
    expect(await space.wrapr(`run s.R c.csv ${flags}`)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining(message),
    });
  });
});
