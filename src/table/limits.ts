import { InputError, type Place } from "../errors.js";

const LIMITS = {
  cells: [1e9, "1,000,000,000 cells"],
  rows: [1e7, "10,000,000 rows"],
  columns: [2e6, "2,000,000 columns"],
  line: [2 ** 26, "64 MiB in one line"],
  bytes: [2 ** 35, "32 GiB of text after decompression"],
  held: [
    2 ** 29,
    "512 MiB for a workbook, an archive, or an HDF5 or BIOM file that is held in memory; decompress it to a file",
  ],
  members: [2e7, "20,000,000 entries in a file of gene sets"],
  files: [1e5, "100,000 files"],
  workbook: [2 ** 29, "512 MiB in a workbook after decompression"],
} as const;

export const MAX_LINE_BYTES = LIMITS.line[0];
export const MAX_WORKBOOK_BYTES = LIMITS.workbook[0];

/** Refuses input past a stated limit, before memory runs out on it. */
export function checkLimit(kind: keyof typeof LIMITS, size: number, place: Place): void {
  const [max, description] = LIMITS[kind];
  if (size > max) throw new InputError(`past wrapr's limit of ${description}`, place);
}
