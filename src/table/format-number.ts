/** The most bytes that one number takes, with room for a four-byte write at its end. */
export const NUMBER_BYTES = 32;

// The four digits of each number below 10,000, as the bytes of one little-endian word.
const QUADS = new Uint32Array(10_000);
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
  if (value > 0 && value < 1e8) {
    const whole = value | 0;
    if (whole === value) return putDigits(view, start, whole);
    const scaled = Math.round(value * 1e4);
    if (scaled / 1e4 === value) {
      let at = putDigits(view, start, whole);
      view.setUint8(at, 46);
      view.setUint32(at + 1, QUADS[scaled - whole * 1e4], true);
      for (at += 4; view.getUint8(at) === 48; ) at--;
      return at + 1;
    }
  } else if (value === 0 && 1 / value > 0) {
    view.setUint8(start, 48);
    return start + 1;
  }
  const text = formatNumber(value);
  for (let i = 0; i < text.length; i++) view.setUint8(start + i, text.charCodeAt(i));
  return start + text.length;
}

function putDigits(view: DataView, start: number, value: number): number {
  const lead = value < 10_000 ? value : (value / 10_000) | 0;
  const digits = 1 + +(lead > 9) + +(lead > 99) + +(lead > 999);
  view.setUint32(start, QUADS[lead] >>> (32 - 8 * digits), true);
  if (value < 10_000) return start + digits;
  view.setUint32(start + digits, QUADS[value - lead * 10_000], true);
  return start + digits + 4;
}
