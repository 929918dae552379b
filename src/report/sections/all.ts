import type { Section } from "./section.js";

/** Each is loaded only for a result of its kind. A kind that has none is shown as a plain table. */
export const SECTIONS: Record<string, () => Promise<{ show: Section }>> = {
  genes: () => import("./genes/section.js"),
  matrix: () => import("./matrix/section.js"),
  samples: () => import("./samples/section.js"),
  sets: () => import("./sets/section.js"),
};
