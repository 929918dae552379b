import { built } from "./built.js";
import { conda } from "./conda.js";
import type { Kind } from "./kind.js";
import { libraries } from "./libraries.js";
import { project } from "./project.js";

/** They are entered in this order, and the first that brings an R decides. */
const LISTED = [project, conda, libraries, built] as const;

/** The options of every kind together. */
export type KindOptions = (typeof LISTED)[number] extends Kind<infer Options> ? Options : never;

export const KINDS: readonly Kind<KindOptions>[] = LISTED;
