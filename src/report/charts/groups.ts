// The samples by a column of their sheet, with a colour and a shape for each value.
import { scaleLinear } from "d3-scale";
import type { SampleSheet } from "../../results/result-table.js";
import type { LegendEntry } from "./legend.js";
import { COLOURS } from "./svg.js";

export interface Group extends LegendEntry {
  members: number[];
}

export interface Grouping {
  column?: string;
  groups: Group[];
  /** The groups that a legend shows: all, the two ends of a range of numbers, or none where colours repeat. */
  legend: Group[];
  /** The column has many numbers, and so is a scale. */
  isRange?: boolean;
}

/** From Okabe and Ito's colours and Paul Tol's, light and dark by turns, for colour-blind readers. */
const PALETTE = "#e69f00 #1c2330 #56b4e9 #882255 #ddcc77 #0072b2 #cc79a7 #117733 #44aa99 #332288 #d55e00 #661100".split(
  " ",
);
const SHAPES = ["circle", "square", "triangle", "diamond", "wedge"] as const;
const MAX_ANNOTATIONS = 6;
const order = new Intl.Collator("en", { numeric: true });

/** `firstColour` lets two columns in one plot have different colours. */
export function groupBy({ names, sheet }: SampleSheet, column: string | undefined, firstColour = 0): Grouping {
  const values = sheet.find(({ name }) => name === column)?.values;
  if (!values)
    return { groups: [{ name: "all samples", members: [...names.keys()], colour: COLOURS.down }], legend: [] };
  const members = new Map<string, number[]>();
  for (const [sample, value] of values.entries()) {
    const name = value?.trim() ? value : "NA";
    if (!members.get(name)?.push(sample)) members.set(name, [sample]);
  }
  const known = [...members.keys()]
    .filter((name) => name !== "NA")
    .sort((a, b) => Number(a) - Number(b) || order.compare(a, b));
  const isRange = known.length > PALETTE.length && known.every((name) => Number.isFinite(Number(name)));
  const shade = scaleLinear([Number(known[0]), Number(known.at(-1))], ["#bfe0f5", "#06304f"]);
  const groups = known.map(
    (name, i): Group => ({
      name,
      members: members.get(name) ?? [],
      colour: isRange ? shade(Number(name)) : PALETTE[(firstColour + i) % PALETTE.length],
      shape: isRange ? "circle" : SHAPES[i % SHAPES.length],
    }),
  );
  const blank = members.has("NA") ? [{ name: "NA", members: members.get("NA") ?? [], colour: COLOURS.none }] : [];
  const all = [...groups, ...blank];
  if (isRange) return { column, isRange, groups: all, legend: [groups[0], groups[groups.length - 1], ...blank] };
  return { column, groups: all, legend: known.length <= PALETTE.length ? all : [] };
}

/** Only these samples. Each group keeps the colour that it has among all. */
export function restrict(grouping: Grouping, samples: number[]): Grouping {
  const isKept = new Set(samples);
  const groups = grouping.groups
    .map((group) => ({ ...group, members: group.members.filter((sample) => isKept.has(sample)) }))
    .filter(({ members }) => members.length > 0);
  const isShown = ({ name }: Group): boolean => grouping.isRange || groups.some((group) => group.name === name);
  return { ...grouping, groups, legend: grouping.legend.filter(isShown) };
}

/** For a plot that shows groups by their colour alone. */
export function asSquares(entries: LegendEntry[]): LegendEntry[] {
  return entries.map((entry) => ({ ...entry, shape: "square" }));
}

/**
 * The columns to show above a heatmap of these samples: `first`, and others in which the samples fall into groups.
 * Their members are positions in `samples`.
 */
export function annotationsOf(all: SampleSheet, samples: number[], first?: string): Grouping[] {
  const { sheet } = all;
  const columns = [
    ...sheet.filter(({ name }) => name === first),
    ...sheet.filter(({ name, isAdded }) => name !== first && !isAdded),
  ];
  const groupings: Grouping[] = [];
  let coloursUsed = 0;
  for (const { name } of columns) {
    const grouping = restrict(groupBy(all, name, coloursUsed), samples);
    const shown = grouping.legend.length;
    if (shown < 2 || (shown === samples.length && name !== first)) continue;
    coloursUsed += shown + (shown % 2);
    const groups = grouping.groups.map((group) => ({
      ...group,
      members: group.members.map((j) => samples.indexOf(j)),
    }));
    if (groupings.push({ ...grouping, groups }) === MAX_ANNOTATIONS) break;
  }
  return groupings;
}
