import { expect, test } from "vitest";
import { readCounts } from "wrapr-node";
import { needing, rscript, workspace } from "../support/index.js";

const MATRICES = {
  ones: [
    [1, 0, 1],
    [0, 0, 1],
    [0, 1, 0],
  ],
  symmetric: [
    [4, 0, 2],
    [0, 0, 7],
    [2, 7, 9],
  ],
  plain: [
    [4, 0, 2],
    [1, 0, 7],
    [3, 8, 0],
  ],
};

async function written(write) {
  const space = workspace({ "genes.tsv": "g1\ng2\ng3\n", "barcodes.tsv": "a\nb\nc\n" });
  await write(space);
  const table = await readCounts(space.dir, { onNotice: () => {} });
  const columns = ["a", "b", "c"].map((name) => table.numbers(name));
  return [
    space.read("matrix.mtx").split("\n")[0].split(" ").slice(2).join(" "),
    [0, 1, 2].map((i) => columns.map((values) => values[i])),
  ];
}

needing("R Matrix anndata", "MatrixMarket as its writers choose it", () => {
  test.each([
    ["ones", "coordinate pattern general"],
    ["symmetric", "coordinate integer symmetric"],
  ])("R writes %s as %s", async (name, form) => {
    const code = `Matrix::writeMM(Matrix::Matrix(c(${MATRICES[name].flat()}), 3, byrow = TRUE, sparse = TRUE), "matrix.mtx")`;
    expect(await written(({ dir }) => rscript(code, { cwd: dir }))).toEqual([form, MATRICES[name]]);
  });

  test.each([
    ["plain", "numpy.array(m)", "array integer general"],
    ["symmetric", "numpy.array(m, float)", "array real symmetric"],
    ["plain", "scipy.sparse.coo_matrix(m, dtype='uint32')", "coordinate unsigned-integer general"],
  ])("SciPy writes %s, %s, as %s", async (name, value, form) => {
    const code = `import numpy, scipy.io, scipy.sparse; m = ${JSON.stringify(MATRICES[name])}; scipy.io.mmwrite("matrix.mtx", ${value})`;
    expect(await written((space) => space.exec("/usr/bin/python3", ["-c", code], { reject: true }))).toEqual([
      form,
      MATRICES[name],
    ]);
  });
});
