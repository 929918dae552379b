import { InputError } from "../errors.js";
import { quote } from "../text.js";

export type Dimnames = readonly (readonly string[] | null)[];

/** An R matrix or array. Its data is in R's order: the first index changes fastest. */
export class Matrix<T = number | null> {
  readonly data: ArrayLike<T>;
  readonly dim: readonly number[];
  readonly dimnames: Dimnames | null;

  constructor(data: ArrayLike<T>, dim: readonly number[], dimnames: Dimnames | null = null) {
    if (!Array.isArray(dim) || dim.length === 0 || !dim.every((size) => Number.isInteger(size) && size >= 0)) {
      throw new InputError("a Matrix takes its data, then its sizes as whole numbers, as in [2, 3]");
    }
    if (dim.reduce((product, size) => product * size) !== data.length) {
      throw new InputError(`a Matrix of ${dim.join(" x ")} cannot hold ${data.length} values`);
    }
    if (dimnames && (dimnames.length !== dim.length || dimnames.some((names, i) => names && names.length !== dim[i]))) {
      throw new InputError(`the dimnames do not fit a Matrix of ${dim.join(" x ")}`);
    }
    [this.data, this.dim, this.dimnames] = [data, dim, dimnames];
  }

  static fromRows<T>(rows: readonly (readonly T[])[], dimnames: Dimnames | null = null): Matrix<T> {
    const width = rows[0]?.length ?? 0;
    const ragged = rows.findIndex((row) => row.length !== width);
    if (ragged >= 0) throw new InputError(`row ${ragged} has ${rows[ragged].length} values, and row 0 has ${width}`);
    const data = Array.from(
      { length: rows.length * width },
      (_, k) => rows[k % rows.length][Math.floor(k / rows.length)],
    );
    return new Matrix(data, [rows.length, width], dimnames);
  }

  /** One cell, by a name or a position from 0 in each dimension. */
  get(...indices: (number | string)[]): T {
    if (indices.length !== this.dim.length) throw new InputError(`this Matrix takes ${this.dim.length} indices`);
    const offset = indices.reduceRight((inner: number, index, i) => {
      const position = typeof index === "string" ? (this.dimnames?.[i]?.indexOf(index) ?? -1) : index;
      if (Number.isInteger(position) && position >= 0 && position < this.dim[i]) return inner * this.dim[i] + position;
      throw new InputError(`dimension ${i} of this Matrix has no ${typeof index === "string" ? quote(index) : index}`);
    }, 0);
    return this.data[offset];
  }

  /** Nested arrays, indexed as in R: for two dimensions, the rows. */
  toArray(): unknown[] {
    const slice = (depth: number, offset: number, stride: number): unknown[] =>
      Array.from({ length: this.dim[depth] }, (_, i) =>
        depth + 1 === this.dim.length
          ? this.data[offset + i * stride]
          : slice(depth + 1, offset + i * stride, stride * this.dim[depth]),
      );
    return slice(0, 0, 1);
  }
}
