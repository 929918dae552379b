import type { Result } from "../results/describe.js";
import type { ResultTable } from "../results/result-table.js";
import { type Content, html, list, table } from "./common/html.js";
import { countOf, type PageData, showCell } from "./common/page-data.js";
import { fitToPage } from "./limits.js";
import { SECTIONS } from "./sections/all.js";
import type { SectionContext, Shown } from "./sections/section.js";

const PREVIEW = { rows: 10, columns: 12 };

/** A result's part of a page. */
export interface ShownResult {
  subject?: string;
  summary: Content;
  body: Content;
  methods: Content;
  data: PageData;
}

/** Its table, and around that the section of its kind. `prefix` stands before the ids of its elements. */
export async function showResult(
  result: Result,
  { prefix, ...given }: Omit<SectionContext, "id"> & { prefix: string },
): Promise<ShownResult> {
  const { name, kind, methods } = result;
  const context: SectionContext = { ...given, id: (own) => prefix + own };
  const own = kind !== null && Object.hasOwn(SECTIONS, kind) ? await SECTIONS[kind]() : undefined;
  const shown: Shown = (await own?.show(result, context)) ?? {
    methods: methods.length > 0 && html`<p>${methods.join(" ")}</p>`,
  };
  const { table: held, omissions } = shown.content ?? fitToPage(result.table, context.share);
  const grid = showTable(result.table, [...omissions, ...result.omissions], context.id("grid"), shown.tableNote);
  return {
    subject: shown.subject,
    summary: shown.summary,
    methods: shown.methods,
    body: [
      shown.beforeTable,
      context.part(shown.tableTitle ?? (name === null ? "Output" : "Table"), grid),
      shown.afterTable,
    ],
    data: {
      prefix,
      table: held,
      isPartial: held.nrow < result.table.nrow,
      analysis: shown.analysis,
      enrichment: shown.enrichment,
      qc: shown.qc,
    },
  };
}

/** The page's program fills the element `id`. Without JavaScript, the first rows stand in. */
function showTable({ columns, nrow }: ResultTable, omissions: string[], id: string, note?: string): Content {
  const first = columns.slice(0, PREVIEW.columns);
  const rows = Array.from({ length: Math.min(nrow, PREVIEW.rows) }, (_, row) =>
    first.map((column) => showCell(column, row)),
  );
  const added = columns.filter(({ isAdded }) => isAdded).map(({ name }) => name);
  const ncol = columns.length - added.length - 1;
  return [
    html`<p class="soft">${countOf(nrow, "row")} x ${countOf(ncol, "column")}${added.length > 0 && `, with ${added.join(", ")} from the input beside the IDs`}</p>`,
    note && html`<p class="soft">${note}</p>`,
    omissions.length > 0 && html`<div class="omissions">${list(omissions)}</div>`,
    html`<div id="${id}" class="live"></div><div class="still">${!note && table([first.map(({ name }) => name), ...rows], "numbers")}<p class="soft">With JavaScript, this page has the table to search, sort and save.</p></div>`,
  ];
}
