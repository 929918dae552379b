import type { Cursor } from "../../read/grid/scanner/whole-numbers.js";
import { fitsInteger } from "../../table/column.js";

/** The most bytes that one number takes, with room for a four-byte write at its end. */
export const NUMBER_BYTES = 32;

// The four digits of each number below 10,000, as the bytes of one little-endian word.
const QUADS = new Int32Array(10_000);
for (let n = 0; n < 10_000; n++) {
  QUADS[n] =
    0x30303030 + ((n / 1000) | 0) + ((((n / 100) | 0) % 10) << 8) + ((((n / 10) | 0) % 10) << 16) + ((n % 10) << 24);
}

/** The shortest text that reads back as the same double, in R's spelling. */
export function formatNumber(value: number): string {
  if (Number.isFinite(value)) return Object.is(value, -0) ? "-0" : String(value);
  return Number.isNaN(value) ? "NaN" : value > 0 ? "Inf" : "-Inf";
}

/** Writes what formatNumber gives, and returns the offset after it. Counts and short fractions need no string. */
export function putNumber(view: DataView, start: number, value: number): number {
  const whole = value | 0;
  if (isCount(value)) return putDigits(view, start, whole);
  if (value > 0 && value < 1e8) {
    const scaled = Math.round(value * 1e4);
    if (scaled / 1e4 === value) {
      let at = putDigits(view, start, whole);
      view.setUint8(at, 46);
      view.setUint32(at + 1, QUADS[scaled - whole * 1e4], true);
      for (at += 4; view.getUint8(at) === 48; ) at--;
      return at + 1;
    }
  }
  const text = formatNumber(value);
  for (let i = 0; i < text.length; i++) view.setUint8(start + i, text.charCodeAt(i));
  return start + text.length;
}

/** Writes counts with the separator after each, up to the index `end` or the first other number. */
export function putCounts(view: DataView, cursor: Cursor, delim: number, from: Float64Array, end: number): void {
  let { at, index } = cursor;
  for (; index < end && isCount(from[index]); index++) {
    at = putDigits(view, at, from[index] | 0);
    view.setUint8(at++, delim);
  }
  cursor.at = at;
  cursor.index = index;
}

function isCount(value: number): boolean {
  return fitsInteger(value) && value >= 0 && value < 1e8;
}

function putDigits(view: DataView, start: number, value: number): number {
  const lead = value < 10_000 ? value : (value / 10_000) | 0;
  const quad = QUADS[lead];
  // The lowest bit that tells a byte from "0" shows how many zeros lead, without a branch. The last digit always stays.
  const marks = (quad ^ 0x30303030) | 0x1000000;
  const zeros = (31 - Math.clz32(marks & -marks)) >> 3;
  const digits = 4 - zeros;
  view.setInt32(start, quad >> (zeros << 3), true);
  if (value < 10_000) return start + digits;
  view.setUint32(start + digits, QUADS[value - lead * 10_000], true);
  return start + digits + 4;
}
