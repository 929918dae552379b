import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.js";
import { PLOT_FORMATS } from "../options/table.js";

/** What bridge/script/pdf-copies.R adds to the name of a page's file. */
const COPY_ENDING = ".copy";

export interface PlotOptions {
  format?: (typeof PLOT_FORMATS)[number];
  /** In pixels. An SVG or a PDF gets the same size on paper, at the resolution. */
  width?: number;
  height?: number;
  /** Pixels to the inch. */
  resolution?: number;
}

/** One page that R drew. */
export interface Plot {
  format: (typeof PLOT_FORMATS)[number];
  data: Buffer;
  /** What write_plot() called it. Further pages of one name are numbered, as in volcano-2. */
  name?: string;
  /** Where it was saved, if it was. */
  path?: string;
}

/** In a study, a page is also drawn as PDF. */
export interface Page extends Plot {
  pdf?: Buffer;
}

export function plotSettings(options: PlotOptions): Required<PlotOptions> {
  const { format = "png", width = 1050, height = 750, resolution = 150 } = options;
  if (!PLOT_FORMATS.includes(format))
    throw new InputError(`the plot format is one of ${PLOT_FORMATS.join(", ")}, not ${JSON.stringify(format)}`);
  for (const [name, size] of Object.entries({ width, height, resolution })) {
    if (!Number.isInteger(size) || size < 20 || size > 30_000) {
      throw new InputError(`a plot's ${name} is a whole number from 20 to 30000 (sizes are in pixels), not ${size}`);
    }
  }
  return { format, width, height, resolution };
}

/** The pages that the bridge's devices left in a folder, in order, less those with nothing on them. */
export async function collectPlots(folder: string, format: Plot["format"]): Promise<Page[]> {
  const { isBlank } = await import("./blank-page.js");
  const taken = new Set<string>();
  const files = readdirSync(folder).sort();
  return files
    .filter((file) => !file.endsWith(COPY_ENDING))
    .flatMap((file): Page[] => {
      const data = readFileSync(join(folder, file));
      if (isBlank(data, format)) return [];
      const copy = files.includes(file + COPY_ENDING) && { pdf: readFileSync(join(folder, file + COPY_ENDING)) };
      const given = /^\d+\.(.+)-\d+\.\w+$/.exec(file)?.[1];
      if (given === undefined) return [{ format, data, ...copy }];
      let name = given;
      // Some file systems do not tell upper case from lower.
      for (let page = 2; taken.has(name.toLowerCase()); page++) name = `${given}-${page}`;
      taken.add(name.toLowerCase());
      return [{ format, data, name, ...copy }];
    });
}
