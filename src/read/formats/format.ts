import type { Numbers } from "../../table/column.js";
import type { Counts } from "../../table/counts.js";
import type { HeadRecord } from "../grid/first-records.js";
import type { Layout, LayoutHints } from "../grid/layout.js";
import type { CountsOptions, ReadContext } from "../options.js";

/** All that wrapr knows of one tool's files, or of one container. recognize.ts lists them. */
export interface CountsFormat {
  /** Reads what is no grid of text, if the path shows it to be of this format. */
  read?(path: string, context: ReadContext): Promise<Counts> | undefined;
  /** What a grid is, if it is of this format. */
  recognize?(grid: Grid): Reading | undefined;
  /** The IDs of rows that count no gene. They are set aside in any table. */
  summaryRows?: RegExp;
  /** What the tool adds to a sample's name to name its file, before the last ending. */
  fileSuffix?: RegExp;
}

/** The start of a file of counts. */
export interface Grid {
  records: HeadRecord[];
  hints: LayoutHints;
  options: CountsOptions;
  /** Found when it is first asked for, which fails for a file that is no ordinary table. */
  layout(): Layout;
  /** The header's names in lower case, letters and digits only. None where there is no header. */
  names(): string[];
}

/** What a format says about one file. */
export interface Reading {
  name: string;
  layout: Layout;
  /** Whether counts.fn keeps the annotation, as scripts for detk expect of any file that it could read. */
  plain: boolean;
  /** Fields that are annotation whatever they are called. */
  annotation: number[];
  /** The shape that the file declares. */
  declared?: { rows: number; samples: number; line: number };
  /** For a file of one sample that is counted in several ways: the column to use. */
  chooseColumn?(columns: Numbers[]): Numbers;
}
