import { readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError, type Notify, reasonOf } from "../../errors.js";
import { statOf } from "../../files.js";
import { listNames } from "../../text.js";

const MATRIX_FILE = /^(.*?)(?:matrix)?\.mtx(?:\.gz)?$/i;
const LIST_ENDINGS = [".tsv", ".txt", ".csv"].flatMap((ending) => [ending, `${ending}.gz`]);

export function isMatrixMarket(path: string): boolean {
  return MATRIX_FILE.test(path) || (statOf(path)?.isDirectory() ?? false);
}

/** The three files of a 10x folder. GEO puts the same prefix before each name. */
export function findMatrixFiles(path: string, notify?: Notify): { matrix: string; features: string; barcodes: string } {
  const { folder, names, matrix } = locateMatrix(path);
  const prefix = MATRIX_FILE.exec(matrix)?.[1] ?? "";
  const rivals = names.filter((name) => MATRIX_FILE.test(name));
  const beside = (kinds: string[], atlasEnding: string, fits: (name: string) => boolean): string => {
    const wanted = [
      ...kinds.flatMap((kind) =>
        ["", "_", "."].flatMap((joint) => LIST_ENDINGS.map((end) => prefix + joint + kind + end)),
      ),
      ...kinds.map((kind) => matrix.replace("matrix", kind).replace(".mtx", ".tsv")),
      matrix.replace(".mtx", atlasEnding),
    ];
    const named = wanted.find((name) => names.includes(name));
    if (named) return join(folder, named);
    const alike = names.filter(
      (name) => kinds.some((kind) => name.includes(kind)) && LIST_ENDINGS.some((end) => name.endsWith(end)),
    );
    // A list whose name is nearer to another matrix's is that one's.
    const own = alike.filter(
      (name) => fits(name) && rivals.every((rival) => shared(name, rival) <= shared(name, matrix)),
    );
    if (own.length !== 1)
      throw new InputError(`found no ${prefix}${kinds[0]}.tsv or ${prefix}${kinds[0]}.tsv.gz beside ${matrix}`, {
        file: folder,
      });
    notify?.(`${join(folder, matrix)}: took its ${kinds[0]} from ${own[0]}`, "note");
    return join(folder, own[0]);
  };
  // Samples may share their features, but barcodes under another accession are another sample's.
  const accession = (name: string): string => /^GS[ME]\d+/.exec(name)?.[0] ?? "";
  return {
    matrix: join(folder, matrix),
    features: beside(
      ["features", "genes"],
      ".mtx_rows",
      (name) => !name.startsWith("GSM") || accession(name) === accession(matrix),
    ),
    barcodes: beside(["barcodes", "cell_metadata"], ".mtx_cols", (name) =>
      ["", accession(matrix)].includes(accession(name)),
    ),
  };
}

function locateMatrix(path: string): { folder: string; names: string[]; matrix: string } {
  let [folder, names] = [path, [] as string[]];
  try {
    if (!statSync(path).isDirectory()) folder = dirname(path);
    names = readdirSync(folder).filter((name) => !name.startsWith("."));
  } catch (error) {
    throw new InputError(`cannot read it: ${reasonOf(error)}`, { file: path });
  }
  const found = folder === path ? names.filter((name) => MATRIX_FILE.test(name)) : [basename(path)];
  const matrices = found.filter((name) => !found.includes(`${name}.gz`));
  if (matrices.length > 1)
    throw new InputError(`this folder holds several matrices; give one of ${listNames(matrices)}`, { file: path });
  if (matrices.length === 1) return { folder, names, matrix: matrices[0] };
  const inner = names
    .map((name) => join(path, name))
    .filter((below) => ["matrix.mtx", "matrix.mtx.gz"].some((name) => statOf(join(below, name))));
  const hint = inner.length > 0 ? `; there is one in ${listNames(inner)}` : "";
  throw new InputError(`this folder holds no matrix.mtx or matrix.mtx.gz${hint}`, { file: path });
}

/** How many words two names start with alike. */
function shared(a: string, b: string): number {
  const [left, right] = [a, b].map((name) => name.split(/[_.-]/));
  const differs = left.findIndex((word, i) => word !== right[i]);
  return differs < 0 ? left.length : differs;
}
