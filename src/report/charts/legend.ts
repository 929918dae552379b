import type { Content } from "../common/html.js";
import { clip, shorten, textWidth } from "./names.js";
import { COLOURS, FONT_SIZE, type PointStyle, points, rectangles, text } from "./svg.js";

export interface LegendEntry extends PointStyle {
  name: string;
}

export interface Legend {
  shapes: Content;
  /** Where the plot may begin below it. */
  bottom: number;
}

const MARGIN = 8;
const LINE_HEIGHT = 16;
const SYMBOL_WIDTH = 14;
const GAP = 12;

/** A framed legend, in as many lines as it takes. It stands outside the plot, so that no symbol looks like a point. */
export function legend(entries: LegendEntry[], width: number, { title = "", top = 0 } = {}): Legend {
  if (entries.length === 0) return { shapes: false, bottom: top + 12 };
  const maxLetters = Math.min(60, Math.floor((width - 4 * MARGIN - SYMBOL_WIDTH) / 7));
  const heading = clip(title, maxLetters);
  const names = shorten(
    entries.map(({ name }) => name),
    maxLetters,
  );
  let x = 2 * MARGIN + (heading === "" ? 0 : 1.1 * textWidth(heading, FONT_SIZE) + GAP);
  let y = top + MARGIN + 2 + LINE_HEIGHT / 2;
  let right = x;
  const shapes = [heading !== "" && text([2 * MARGIN, y], heading, { isBold: true })];
  for (const [i, entry] of entries.entries()) {
    const length = SYMBOL_WIDTH + textWidth(names[i], FONT_SIZE);
    if (x > 2 * MARGIN && x + length > width - 2 * MARGIN) [x, y] = [2 * MARGIN, y + LINE_HEIGHT];
    shapes.push(
      points([[x + 4, y]], { ...entry, size: entry.shape === "ring" ? 11 : 9 }),
      text([x + SYMBOL_WIDTH, y], names[i]),
    );
    x += length + GAP;
    right = Math.max(right, x);
  }
  const height = y + LINE_HEIGHT / 2 + 2 - top - MARGIN;
  const frame = { left: MARGIN, top: top + MARGIN, width: right - GAP, height };
  return {
    shapes: [rectangles([frame], "#f5f6f9", { outline: COLOURS.none }), shapes],
    bottom: frame.top + height + MARGIN,
  };
}
