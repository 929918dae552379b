import { formatFrames } from "../text/delimited.js";
import type { OutputFormat } from "./format.js";

export const csv: OutputFormat = {
  ending: /\.csv$/i,
  encode: (frames, { delim = ",", escapeFormulas }) => formatFrames(frames, { delim, escapeFormulas }),
};
