import { copyFileSync, writeFileSync } from "node:fs";
import type { Outcome } from "../steps/step.js";

/** A file of the folder of results. */
export interface Product {
  /** From that folder, with slashes. */
  path: string;
  /** What it is, for the RO-Crate. */
  description: string;
  /** It is written again only if this has changed. */
  key: unknown;
  /** The steps whose results it holds. */
  madeBy: Outcome[];
  write(to: string): Promise<void> | void;
}

export function textProduct(path: string, description: string, text: string): Product {
  return { path, description, key: text, madeBy: [], write: (to) => writeFileSync(to, text) };
}

/** A file that a step has written. */
export function copiedProduct(path: string, description: string, from: string, outcome: Outcome): Product {
  return { path, description, key: outcome.version, madeBy: [outcome], write: (to) => copyFileSync(from, to) };
}
