import { formatFrames } from "../text/delimited.js";
import type { OutputFormat } from "./format.js";

export const tsv: OutputFormat = {
  ending: /\.(tsv|tab)$/i,
  encode: (frames, { delim = "\t", escapeFormulas }) => formatFrames(frames, { delim, escapeFormulas }),
};
