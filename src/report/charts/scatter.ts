// Many points: leaving out those that are hidden, naming some, and finding one under the pointer.
import type { Content } from "../common/html.js";
import { textWidth } from "./names.js";
import { type Box, COLOURS, lines, type Point, rectangles, text } from "./svg.js";

/** How many pixels from a point the pointer may be. */
const PICK_RADIUS = 14;
const LABEL = { size: 10, height: 12 };
/** From a point to its label, in pixels. Past the first, a line joins them. */
const DISTANCES = [8, 18, 32, 48, 66];
/** Up, right, left, down, and then the diagonals. */
const ANGLES = [270, 0, 180, 90, 315, 225, 45, 135].map((degrees) => (degrees * Math.PI) / 180);

export function isFinitePoint([x, y]: Point): boolean {
  return Number.isFinite(x) && Number.isFinite(y);
}

/** Keeps one point in each square of `cell` pixels a side. */
export function thin(centres: Point[], cell: number): Point[] {
  const taken = new Set<number>();
  return centres.filter(([x, y]) => taken.size < taken.add(Math.round(x / cell) * 2 ** 14 + Math.round(y / cell)).size);
}

export function nearest<Key>(
  items: Iterable<[Key, Point]>,
  at: (point: Point) => Point,
  [x, y]: Point,
): Key | undefined {
  let [found, least]: [Key | undefined, number] = [undefined, PICK_RADIUS];
  for (const [key, point] of items) {
    const centre = at(point);
    const distance = Math.hypot(centre[0] - x, centre[1] - y);
    if (distance < least) [found, least] = [key, distance];
  }
  return found;
}

/** Puts each name at the nearest place that covers no earlier name and none of `marked`. One with no such place is left out. */
export function labels(within: Box, named: [name: string, centre: Point][], marked: Point[]): Content {
  const taken = marked.map(([x, y]): Box => ({ left: x - 3, top: y - 3, width: 6, height: 6 }));
  const placed = named.flatMap(([name, centre]) => {
    const place = placesAround(centre, textWidth(name, LABEL.size)).find(
      ({ box }) => isInside(box, within) && !taken.some((other) => overlap(box, other)),
    );
    if (place) taken.push(place.box);
    return place ? { name, ...place } : [];
  });
  return [
    lines(
      placed.flatMap(({ line }) => (line ? [line] : [])),
      COLOURS.soft,
      { width: 0.6 },
    ),
    rectangles(
      placed.map(({ box }) => box),
      "#fff",
      { opacity: 0.7 },
    ),
    placed.map(({ name, box }) =>
      text([box.left + box.width / 2, box.top + box.height / 2], name, { size: LABEL.size, anchor: "middle" }),
    ),
  ];
}

function placesAround([x, y]: Point, width: number): { box: Box; line?: [Point, Point] }[] {
  return DISTANCES.flatMap((distance, ring) =>
    ANGLES.map((angle) => {
      const along = (pixels: number): Point => [x + pixels * Math.cos(angle), y + pixels * Math.sin(angle)];
      const [across, down] = [Math.round(Math.cos(angle)), Math.round(Math.sin(angle))];
      const end = along(distance);
      const [left, top] = [end[0] + ((across - 1) * width) / 2, end[1] + ((down - 1) * LABEL.height) / 2];
      return { box: { left, top, width, height: LABEL.height }, line: ring > 0 ? [along(4), end] : undefined };
    }),
  );
}

function overlap(a: Box, b: Box): boolean {
  return a.left < b.left + b.width && b.left < a.left + a.width && a.top < b.top + b.height && b.top < a.top + a.height;
}

function isInside({ left, top, width, height }: Box, outer: Box): boolean {
  return (
    left >= outer.left &&
    top >= outer.top &&
    left + width <= outer.left + outer.width &&
    top + height <= outer.top + outer.height
  );
}
