import { scaleLinear } from "d3-scale";
import type { Content } from "../common/html.js";
import { MAX_NAMED_SAMPLES } from "./bars.js";
import { asSquares, type Grouping } from "./groups.js";
import { legend } from "./legend.js";
import { shorten, textWidth, widest } from "./names.js";
import { type Box, type Chart, COLOURS, FONT_SIZE, rectangles, type Target, text } from "./svg.js";

export interface Heatmap {
  rows: string[];
  columns: string[];
  /** NaN is grey. */
  valueAt: (row: number, column: number) => number;
  scale: ColourScale;
  /** Bars above the columns. The members of their groups are columns. */
  annotations?: Grouping[];
  /** Each cell has its value in it. */
  showsValues?: boolean;
  describe?: (row: number, column: number) => Target;
}

/** Values past the ends get the ends' colours. */
export interface ColourScale {
  title: string;
  values: number[];
  colours: string[];
}

const NAME = { size: 10, height: 12 };
const MAX_CELL = { width: 44, height: 26 };
/** Cells of one shade are drawn as one path. */
const SHADES = 40;
const SCALE_WIDTH = 120;
const MIN_WIDTH = 300;

/** It is wider than `available` where the columns' names need that. */
export function heatmapChart(heatmap: Heatmap, available: number): Chart {
  const { rows, columns, annotations = [], describe } = heatmap;
  const rowNames = shorten(rows, 28);
  const barNames = shorten(
    annotations.map(({ column = "" }) => column),
    20,
  );
  const columnNames = columns.length <= MAX_NAMED_SAMPLES ? shorten(columns, 24) : [];
  const left = Math.max(widest(rowNames, NAME.size), 1.1 * widest(barNames, NAME.size)) + 14;
  const minWidth = heatmap.showsValues ? MAX_CELL.width : columnNames.length > 0 ? NAME.height : 1;
  const cell = {
    width: Math.max(minWidth, Math.min(MAX_CELL.width, (available - left - 10) / columns.length)),
    height: Math.max(NAME.height, Math.min(MAX_CELL.height, 300 / rows.length)),
  };
  const width = Math.max(MIN_WIDTH, left + cell.width * columns.length + 10);
  const keys = keysOf(heatmap, width);
  const top = keys.bottom + NAME.height * annotations.length + 4;
  const bottom = top + cell.height * rows.length;
  const boxAt = (row: number, column: number): Box => ({
    ...cell,
    left: left + column * cell.width,
    top: top + row * cell.height,
  });
  const bars = annotations.map(({ groups }, i) => {
    const bar = { top: keys.bottom + i * NAME.height, height: NAME.height - 2 };
    return [
      text([left - 5, bar.top + 5], barNames[i], { size: NAME.size, anchor: "end", isBold: true }),
      groups.map(({ members, colour }) =>
        rectangles(
          members.map((column) => ({ ...boxAt(0, column), ...bar })),
          colour,
        ),
      ),
    ];
  });
  const named = { size: NAME.size, anchor: "end" } as const;
  return {
    width,
    height: bottom + widest(columnNames, NAME.size) + 14,
    shapes: [
      keys.shapes,
      bars,
      cellsOf(heatmap, boxAt),
      rowNames.map((name, row) => text([left - 5, top + (row + 0.5) * cell.height], name, named)),
      columnNames.map((name, j) => text([left + (j + 0.5) * cell.width, bottom + 5], name, { ...named, angle: -90 })),
    ],
    find: ([x, y]) => {
      const [row, column] = [Math.floor((y - top) / cell.height), Math.floor((x - left) / cell.width)];
      return row in rows && column in columns ? describe?.(row, column) : undefined;
    },
  };
}

function cellsOf(
  { rows, columns, valueAt, scale, showsValues }: Heatmap,
  boxAt: (row: number, column: number) => Box,
): Content {
  const shades = shadesOf(scale);
  const shadeOf = scaleLinear([scale.values[0], scale.values.at(-1) ?? 1], [0, SHADES]).clamp(true);
  const boxes = [...shades, COLOURS.none].map((colour) => ({ colour, cells: [] as Box[] }));
  const numbers: Content[] = [];
  for (const row of rows.keys())
    for (const column of columns.keys()) {
      const [value, box] = [valueAt(row, column), boxAt(row, column)];
      const shade = Number.isNaN(value) ? shades.length : Math.round(shadeOf(value));
      boxes[shade].cells.push(box);
      if (!showsValues || Number.isNaN(value)) continue;
      const style = { anchor: "middle", colour: shade > 0.6 * SHADES ? "#fff" : COLOURS.ink } as const;
      numbers.push(text([box.left + box.width / 2, box.top + box.height / 2], value.toFixed(2), style));
    }
  return [boxes.map(({ colour, cells }) => rectangles(cells, colour)), numbers];
}

function shadesOf({ values, colours }: ColourScale): string[] {
  const [colourOf, min, max] = [scaleLinear(values, colours), values[0], values[values.length - 1]];
  return Array.from({ length: SHADES + 1 }, (_, shade) => colourOf(min + ((max - min) * shade) / SHADES));
}

/** The colour scale, and below it a legend for each annotation. */
function keysOf({ scale, annotations = [] }: Heatmap, width: number): { shapes: Content; bottom: number } {
  const [min, max] = [scale.values[0], scale.values[scale.values.length - 1]].map((end) => String(+end.toPrecision(3)));
  const [left, step] = [14 + textWidth(min, FONT_SIZE), SCALE_WIDTH / (SHADES + 1)];
  const shapes = [
    text([8, 12], scale.title, { isBold: true }),
    text([left - 5, 28], min, { anchor: "end" }),
    shadesOf(scale).map((colour, i) =>
      rectangles([{ left: left + i * step, top: 23, width: step, height: 10 }], colour),
    ),
    rectangles([{ left, top: 23, width: SCALE_WIDTH, height: 10 }], "none", { outline: COLOURS.none }),
    text([left + SCALE_WIDTH + 5, 28], max),
  ];
  let top = 34;
  for (const { column, legend: entries } of annotations) {
    const key = legend(asSquares(entries), width, { title: column, top });
    shapes.push(key.shapes);
    top = key.bottom - 12;
  }
  return { shapes, bottom: top + 14 };
}
