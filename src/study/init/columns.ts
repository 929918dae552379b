// What the columns of a sample sheet seem to be, by their names and their values.

import type { Metadata } from "../../read/samples/metadata.js";
import { type Frame, textsOf } from "../../table/column.js";

/** A column with a value for each sample, some of which repeat. */
export interface Grouping {
  name: string;
  cells: string[];
  /** In the order of the sheet. */
  levels: string[];
  isNumber: boolean;
  role?: keyof typeof ROLES;
}

/** Matched against a name in lower case, with a space between its words. The first that fits counts. */
const ROLES = {
  cellType: /\b(cell ?(type|class|label|annotation)s?|clusters?|annotation|leiden|louvain)\b/,
  subject:
    /\b(patient|subject|donor|individual|indiv?|participant|person|volunteer|animal|mouse|rat|pair|litter|cell ?line)( ?(id|no|nr|num|number|code))?$/,
  replicate: /\b(rep(licate)?|lanes?)\b/,
  batch: /\b(batch|run|plate|flowcell|chip|slide|date|site|cent(er|re)|experiment|sex|gender)\b/,
  condition:
    /\b(condition|treat(ment|ed)?|group|genotype|strain|status|disease|diagnosis|stim\w*|drug|dose|diet|infect\w*|virus|time ?(point)?|hours?|days?|weeks?|visit|tissue|phenotype)\b/,
  sample: /\b(sample|orig ident|library)\b/,
};

const CONTROL =
  /^(control|ctrl|ctl|con|untreated|untrt|unstim(ulated)?|uninfected|wt|wild.?type|vehicle|veh|mock|dmso|pbs|saline|placebo|sham|normal|healthy|baseline|pre|before|none|no|media|false|[a-z]{0,4} ?0 ?[a-z]{0,5})$/i;

export function groupingsOf({ written, typed }: Pick<Metadata, "written" | "typed">): Grouping[] {
  return written.names.flatMap((name, j) => {
    const cells = textsOf(written.columns[j]).map((cell) => cell.trim());
    const levels = [...new Set(cells)];
    const isUsable =
      levels.length > 1 && levels.length < cells.length && !levels.some((level) => /^(|NA)$/.test(level));
    if (!isUsable || name === "" || name.includes("`") || isRepeated(written, name)) return [];
    const words = name
      .replace(/([a-z])([A-Z])/g, "$1 $2")
      .toLowerCase()
      .replace(/[^a-z]+/g, " ")
      .trim();
    const role = (Object.keys(ROLES) as (keyof typeof ROLES)[]).find((key) => ROLES[key].test(words));
    return { name, cells, levels, isNumber: typed.columns[j].type === "number", role };
  });
}

function isRepeated({ names }: Frame, name: string): boolean {
  return names.indexOf(name) !== names.lastIndexOf(name);
}

export function controlOf({ levels }: Grouping): string | undefined {
  return levels.find((level) => CONTROL.test(level));
}

/** Whether each level of `inner` lies within one level of `outer`. */
export function isNested(inner: Grouping, outer: Grouping): boolean {
  return new Set(inner.cells.map((cell, row) => `${cell}\n${outer.cells[row]}`)).size === inner.levels.length;
}

/** How many coefficients a design of these groupings can estimate. */
export function rankOf(groupings: Grouping[]): number {
  const basis: number[][] = [];
  for (const { cells, levels } of groupings)
    for (const level of levels) {
      let rest = cells.map((cell) => Number(cell === level));
      for (const unit of basis) {
        const share = unit.reduce((sum, value, row) => sum + value * rest[row], 0);
        rest = rest.map((value, row) => value - share * unit[row]);
      }
      const length = Math.sqrt(rest.reduce((sum, value) => sum + value * value, 0));
      if (length > 1e-6) basis.push(rest.map((value) => value / length));
    }
  return basis.length;
}
