import type { EnvironmentRecord } from "../../engine/environment-record.js";
import type { Result } from "../../results/describe.js";
import type { Content } from "../common/html.js";
import type { PageData } from "../common/page-data.js";
import type { PageContent } from "../limits.js";

/** For a script that does not give its own. */
export const DEFAULT_FDR = 0.05;

/** Shows one kind of result, or gives undefined to leave it a plain table. all.ts lists the sections. */
export type Section = (result: Result, context: SectionContext) => Promise<Shown | undefined>;

export interface SectionContext {
  /** An element's id, made unique among the page's results. */
  id(name: string): string;
  /** A part of the page under a heading, which also names a further table. Nothing if it is empty. */
  part(title: string, content: Content): Content;
  /** The share of a page's limits that this result may take. */
  share: number;
  environment: EnvironmentRecord | null;
  /** A study's page has the samples' PCA and the software's versions once, for all results. */
  isInStudy?: boolean;
}

/** What a section adds around its result's table, which is always there to search, sort and save. */
export interface Shown extends Pick<PageData, "analysis" | "enrichment" | "qc"> {
  /** What the result is about, for the title of its page. */
  subject?: string;
  /** The findings in words, which come before the run's warnings. */
  summary?: Content;
  beforeTable?: Content;
  afterTable?: Content;
  /** A paragraph on what was done. */
  methods?: Content;
  tableTitle?: string;
  /** Says how to read the table. With it, a page without JavaScript leaves out the table's first rows. */
  tableNote?: string;
  /** The rows that the page holds, where these are not the first. */
  content?: PageContent;
}
