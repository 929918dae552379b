// The shapes that charts are made of. They keep to the part of SVG that drawing programs and word processors read too.
import { type Content, type Html, html } from "../common/html.js";
import { clip } from "./names.js";

export type Point = [x: number, y: number];

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** A plot of a certain size, in pixels. */
export interface Chart {
  width: number;
  height: number;
  shapes: Content;
  /** What is under the pointer. */
  find?: (pointer: Point) => Target | undefined;
}

export interface Target {
  tooltip: string;
  /** Its row of the table. */
  row?: number;
}

export interface PointStyle {
  colour: string;
  shape?: keyof typeof OUTLINES | "circle" | "ring";
  size?: number;
}

interface TextStyle {
  size?: number;
  anchor?: "start" | "middle" | "end";
  angle?: number;
  colour?: string;
  isBold?: boolean;
}

/** From Okabe and Ito's colours, which stay apart for colour-blind readers. Shapes repeat the distinction. */
export const COLOURS = { up: "#d55e00", down: "#0072b2", none: "#b4bac4", ink: "#1c2330", soft: "#5b6577" };
/** The width of a plot that is drawn before the page is open. */
export const STATIC_WIDTH = 420;
export const FONT_SIZE = 11;

/** The corners of each shape, in a square from -1 to 1. */
const OUTLINES = {
  square: "-.85,-.85 .85,-.85 .85,.85 -.85,.85",
  triangle: "0,-1 1,.9 -1,.9",
  diamond: "0,-1.1 1.1,0 0,1.1 -1.1,0",
  wedge: "0,1 -1,-.9 1,-.9",
};

export function svg({ width, height, shapes }: Chart, description: string): Html {
  const [across, down] = [Math.ceil(width), Math.ceil(height)];
  return html`<svg xmlns="http://www.w3.org/2000/svg" width="${across}" height="${down}" viewBox="0 0 ${across} ${down}" style="--width:${across}px" role="img" aria-label="${clip(description, 500)}" font-family="Arial, Helvetica, sans-serif"><rect width="${across}" height="${down}" fill="#fff"/>${shapes}</svg>`;
}

/** The point is at the middle of the letters' height. */
export function text([x, y]: Point, words: string, style: TextStyle = {}): Content {
  const { size = FONT_SIZE, anchor = "start", angle, colour = COLOURS.ink, isBold } = style;
  const turn = angle !== undefined && html` transform="rotate(${angle} ${pair([x, y])})"`;
  return html`<text x="${round(x)}" y="${round(y + 0.35 * size)}" font-size="${size}" text-anchor="${anchor}" fill="${colour}"${isBold && html` font-weight="bold"`}${turn}>${clip(words, 200)}</text>`;
}

export function lines(segments: [Point, Point][], colour: string, { width = 1, isDashed = false } = {}): Content {
  const path = segments.map(([from, to]) => `M${pair(from)}L${pair(to)}`).join("");
  return (
    path !== "" &&
    html`<path d="${path}" fill="none" stroke="${colour}" stroke-width="${width}"${isDashed && html` stroke-dasharray="4 3"`}/>`
  );
}

export function rectangles(boxes: Box[], fill: string, { outline = "none", opacity = 1 } = {}): Content {
  const path = boxes
    .map(
      ({ left, top, width, height }) =>
        `M${pair([left, top])}H${round(left + width)}V${round(top + height)}H${round(left)}z`,
    )
    .join("");
  return (
    path !== "" &&
    html`<path d="${path}" fill="${fill}" stroke="${outline}" opacity="${opacity}" shape-rendering="crispEdges"/>`
  );
}

/** Many points of one style, as one path. */
export function points(centres: Point[], { colour, shape = "circle", size = 4 }: PointStyle): Content {
  if (centres.length === 0) return false;
  const radius = size / 2;
  const repeated = (outline: string): string => centres.map((centre) => `M${pair(centre)}${outline}`).join("");
  // A very short line with round ends takes a third of the room of two arcs.
  if (shape === "circle")
    return html`<path d="${repeated("h.01")}" fill="none" stroke="${colour}" stroke-width="${size}" stroke-linecap="round" opacity=".85"/>`;
  if (shape === "ring") {
    const arcs = [size, -size].map((by) => `a${radius} ${radius} 0 1 0 ${by} 0`).join("");
    return html`<path d="${repeated(`m${-radius} 0${arcs}`)}" fill="none" stroke="${colour}" stroke-width="${round(Math.max(0.6, size / 2 - 5))}"/>`;
  }
  const corners = OUTLINES[shape].split(" ").map((corner) => corner.split(",").map((share) => radius * Number(share)));
  const steps = corners.map(([x, y], i) => pair([x - (corners[i - 1]?.[0] ?? 0), y - (corners[i - 1]?.[1] ?? 0)]));
  return html`<path d="${repeated(`m${steps.join(" ")}z`)}" fill="${colour}" opacity=".85"/>`;
}

function pair([x, y]: Point): string {
  return `${round(x)} ${round(y)}`;
}

function round(pixels: number): number {
  return Math.round(10 * pixels) / 10;
}
