import { expect, test } from "vitest";
import { needing, workspace } from "../support/index.js";

/** The sheet that a script gets, with each sample's count after it. */
async function sheetFor(samples, sheet, flags = "") {
  const counts = `id,${samples}\nk,${samples.split(",").map((_, j) => 7 ** j)}\n`;
  const space = workspace({
    c: counts,
    m: sheet,
    "s.R": "write_output(cbind(read_metadata(), n = read_counts()[1, ]))",
  });
  const run = await space.wrapr(`run s.R c --meta-in m${flags}`);
  return {
    ...run,
    rows: run.stdout
      .trim()
      .replace(/^[^,]*,/, "")
      .replaceAll("\n", "; ")
      .replaceAll(",", " "),
  };
}

needing("R", "a sample sheet", () => {
  const GEO =
    '!Series_title\t"x"\n!Sample_title\t"a1"\t"a2"\n!Sample_geo_accession\t"GSM1"\t"GSM2"\n!Sample_status\t"P"\t"P"\n!Sample_characteristics_ch1\t"age: 3"\t"group: v"\n!Sample_characteristics_ch1\t"group: u"\t""\n';

  test.each([
    ["GEO's series matrix", "GSM1,GSM2", GEO, "title age group n; GSM1 a1 3 u 1; GSM2 a2 NA v 7"],
    [
      "a row for each FASTQ file",
      "a1,a2",
      "sample,fastq_1,group\na1,x.fq,u\na1,y.fq,u\na2,z.fq,v\n",
      "group n; a1 u 1; a2 v 7",
    ],
    [
      "SDRF",
      "a1,a2",
      "Source Name\tComment[FASTQ_URI]\tFactor Value[g]\na1\tx\tu\na2\tz\tv\na1\ty\tu\n",
      "Factor Value[g] n; a1 u 1; a2 v 7",
    ],
    [
      "cBioPortal",
      "a1,a2",
      "#Sample\tKind\n#STRING\tSTRING\n#1\t1\nSAMPLE_ID\tKIND\na1\tu\na2\tv\n",
      "KIND n; a1 u 1; a2 v 7",
    ],
    ["no header", "a1,a2", "a1, 5\na2, 6\n", "column2 n; a1 5 1; a2 6 7"],
    ["no header, and the samples second", "a1,a2", "u,a1\nv,a2\n", "column1 n; a1 u 1; a2 v 7"],
    ["no header, and another sample first", "a1,a2", "a0,u\na1,u\na2,v\n", "column2 n; a1 u 1; a2 v 7"],
    ["samples in its columns", "a1,a2", "design,a1,a2\ngroup,u,v\n", "group n; a1 u 1; a2 v 7"],
  ])("with %s", async (_, samples, sheet, rows) => {
    expect((await sheetFor(samples, sheet)).rows).toBe(rows);
  });

  const SHEET = "id,group\nwt-2,v\nwt-1,u\nko-1,w\n";
  test.each([
    ["/x/wt-1.bam,/x/wt-2.bam", SHEET],
    ["map/wt-1/Aligned.bam,map/wt-2/Aligned.bam", SHEET],
    ["sample_wt-1fb,sample_wt-2fb", SHEET],
    ["WT.1,WT.2", SHEET],
    ["X.data.wt.1.bam,X.data.wt.2.bam", SHEET],
    ["GSM7_wt-1_S3,GSM9_wt-2_S12", SHEET],
    ["R1,R2", "id,group,run\nwt-2,v,r2\nwt-1,u,r1\n", "id group n; r1 wt-1 u 1; r2 wt-2 v 7"],
  ])(
    "is matched to %s only with --loose-names, which the error offers",
    async (samples, sheet, rows = "group n; wt-1 u 1; wt-2 v 7") => {
      expect(await sheetFor(samples, sheet)).toMatchObject({
        exitCode: 2,
        stderr: expect.stringContaining("--loose-names matches 2"),
      });
      expect(await sheetFor(samples, sheet, " --loose-names")).toMatchObject({
        rows,
        stderr: expect.stringContaining(`${samples.split(",")[1]} = `),
      });
    },
  );

  test.each([
    ["two columns fit in different ways", "a1,a2", "id,before,after\nx,a1,a2\ny,a2,a1\n", "in several ways"],
    ["only the numbers agree", "wt_1,wt_2", "id,g\nko_1,u\nko_2,v\n", "are not in"],
    ["a number would be cut", "a11,a12", "id,g\n1,u\n2,v\n", "are not in"],
    ["two names would be one", "Cre+1,Cre-1", "id,g\ncre.1,u\nother,v\n", "are not in"],
  ])("is not matched loosely where %s", async (_, samples, sheet, message) => {
    expect(await sheetFor(samples, sheet, " --loose-names")).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining(message),
    });
  });
});
