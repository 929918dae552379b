import { cellText } from "../../../results/result-table.js";
import { type Content, html } from "../../common/html.js";
import { countOf, type PageData, showCell } from "../../common/page-data.js";
import { Elements, fill, onGenePressed } from "../dom.js";
import { download } from "../download.js";
import { csvOf } from "./csv.js";
import { Pager } from "./pager.js";
import { type Found, Search } from "./search.js";
import { describeSearch } from "./search-note.js";
import { sortRows } from "./sort.js";

const MAX_CELL_LENGTH = 60;

/** What ties the table to the plots of an analysis. */
interface Links {
  controls: Content;
  /** The columns in the order in which they are shown. A saved file has them in the table's own. */
  columns?: number[];
  /** Stands before a row's ID. */
  markOf: (row: number) => Content;
  /** Stands below a row's ID on a narrow screen, where the other columns are out of view. */
  detailOf: (row: number) => string;
  onChoose: (row: number) => void;
  /** After a search or a sorting. */
  onList?: (cause: "search" | "sort") => void;
}

export interface Listing {
  /** In their order until the reader sorts them. */
  rows: number[];
  /** A search tells of the rows that this hides. */
  isHidden?: (row: number) => boolean;
  /** These are listed only for a search, but always saved. */
  isFolded?: (row: number) => boolean;
  isUntested?: (row: number) => boolean;
  hiddenColumns?: number[];
  /** Its part of the name of a saved file. */
  name?: string;
}

/** A table to search, sort and save. */
export class Grid {
  /** The rows of all its pages. */
  listed: number[] = [];
  found?: Found;
  readonly #elements: Elements;
  readonly #data: PageData;
  readonly #links?: Links;
  readonly #columns: number[];
  readonly #search: Search;
  readonly #query: HTMLInputElement;
  readonly #pager: Pager;
  #listing?: Listing;
  #saved: number[] = [];
  #chosen = -1;

  constructor(data: PageData, links?: Links) {
    const elements = new Elements(data.prefix);
    this.#elements = elements;
    this.#data = data;
    this.#links = links;
    this.#columns = links?.columns ?? [...data.table.columns.keys()];
    this.#search = new Search(data.table);
    const headers = this.#columns.map((j) => {
      const { name } = data.table.columns[j];
      return html`<th scope="col" class="${this.#classOf(j)}"><button type="button" aria-label="${name || `column ${j + 1}`}">${name}</button></th>`;
    });
    fill(
      elements.get("grid"),
      html`<p class="controls"><label>Search <input id="${elements.id("search")}" type="search" placeholder="a name, or a pasted list" autocomplete="off" spellcheck="false"></label> ${links?.controls} <button type="button" id="${elements.id("save")}"></button></p>
<div id="${elements.id("found")}" aria-live="polite"></div>
<div class="scroll"><table class="rows" id="${elements.id("rows")}"><thead><tr>${headers}</tr></thead><tbody id="${elements.id("body")}"></tbody></table></div>
<p id="${elements.id("pager")}" class="controls pager"></p>`,
    );
    this.#pager = new Pager(elements, () => this.#fillPage());
    this.#query = elements.watch("search", () => this.#change("search"));
    this.#query.addEventListener("paste", (event) => this.#paste(event));
    for (const [j, header] of this.#headers()) header.addEventListener("click", () => this.#sortBy(j));
    elements.get("save").addEventListener("click", () => this.#save());
    if (!links) return;
    onGenePressed(elements.get("rows"), links.onChoose);
    this.#query.addEventListener("keydown", ({ key }) => {
      const row = this.bestMatch();
      if (key === "Enter" && row !== undefined) links.onChoose(row);
    });
  }

  show(listing: Listing): void {
    // The first listing opens at the page that the address names.
    if (this.#listing) this.#pager.rewind();
    this.#listing = listing;
    this.#refresh();
  }

  /** The row that a search plainly means: one with the very name, though the filter may hide it, or else the only one. */
  bestMatch(): number | undefined {
    const named = new Set(this.found?.terms.flatMap(({ rows }) => rows));
    if (named.size > 0) return this.listed.find((row) => named.has(row)) ?? [...named][0];
    return this.found?.rows.length === 1 ? this.found.rows[0] : undefined;
  }

  /** Marks a row, and with `turn` goes to its page if it is listed. */
  choose(row: number, turn: boolean): void {
    this.#chosen = row;
    if (turn && this.listed.includes(row)) {
      this.#pager.turnTo(this.listed.indexOf(row));
      this.#fillPage();
    }
    for (const button of this.#elements.get("rows").querySelectorAll<HTMLElement>("[data-row]"))
      button.setAttribute("aria-pressed", String(button.dataset.row === String(row)));
  }

  /** A box of one line would make spaces of a column's line ends, or lose them, and names may have spaces. */
  #paste(event: ClipboardEvent): void {
    const lines = event.clipboardData?.getData("text/plain").trim() ?? "";
    if (!/[\t\r\n]/.test(lines)) return;
    event.preventDefault();
    const { selectionStart, selectionEnd } = this.#query;
    const list = lines.replace(/\s*[\t\r\n]\s*/g, ", ");
    this.#query.setRangeText(selectionStart ? `, ${list}` : list, selectionStart ?? 0, selectionEnd ?? 0, "end");
    this.#query.dispatchEvent(new Event("input"));
  }

  /** Upwards, then downwards, then as at first. The address has the column's number, with a minus for downwards. */
  #sortBy(column: number): void {
    const [now, up] = [Number(this.#elements.read("sort")), column + 1];
    this.#elements.write("sort", now === -up ? "" : String(now === up ? -up : up));
    this.#change("sort");
  }

  #change(cause: "search" | "sort"): void {
    this.#pager.rewind();
    this.#refresh();
    this.#links?.onList?.(cause);
  }

  #refresh(): void {
    const { rows = [], isHidden = () => false, isFolded, isUntested, hiddenColumns = [] } = this.#listing ?? {};
    const { table, isPartial } = this.#data;
    const order = Number(this.#elements.read("sort"));
    const sorted = table.columns[Math.abs(order) - 1];
    this.found = this.#search.find(this.#query.value, rows);
    const shown = (this.found?.rows ?? rows).filter((row) => !isHidden(row));
    this.#saved = sorted ? sortRows(shown, sorted, order < 0) : shown;
    this.listed = isFolded && !this.found ? this.#saved.filter((row) => !isFolded(row)) : this.#saved;
    for (const [j, header] of this.#headers()) {
      header.hidden = hiddenColumns.includes(j);
      header.setAttribute("aria-sort", table.columns[j] !== sorted ? "none" : order < 0 ? "descending" : "ascending");
    }
    fill(this.#elements.get("found"), this.found && describeSearch(this.found, { isHidden, isUntested, isPartial }));
    this.#elements.get("save").textContent = `Save ${countOf(shown.length, "row")} as CSV`;
    this.#fillPage();
  }

  #fillPage(): void {
    const columns = this.#shownColumns();
    const rows = this.#pager.pageOf(this.listed).map((row) => html`<tr>${columns.map((j) => this.#cell(row, j))}</tr>`);
    fill(
      this.#elements.get("body"),
      rows.length > 0 ? rows : html`<tr><td colspan="${columns.length}">No row matches</td></tr>`,
    );
  }

  #cell(row: number, j: number): Content {
    const { columns, id } = this.#data.table;
    const [whole, shown] = [cellText(columns[j], row) ?? "NA", showCell(columns[j], row)];
    const short = shown.length > MAX_CELL_LENGTH ? `${shown.slice(0, MAX_CELL_LENGTH)}…` : shown;
    const title = short !== whole && html` title="${whole.slice(0, 2000)}"`;
    if (j !== id || !this.#links) return html`<td class="${this.#classOf(j)}"${title}>${short}</td>`;
    return html`<td class="id"${title} data-detail="${this.#links.detailOf(row)}">${this.#links.markOf(row)}<button type="button" class="gene" data-row="${row}" aria-pressed="${String(row === this.#chosen)}">${short}</button></td>`;
  }

  #save(): Promise<void> {
    const columns = this.#data.table.columns.filter((_, j) => !this.#listing?.hiddenColumns?.includes(j));
    const name = [this.#elements.prefix, this.#listing?.name, this.found && "search"].filter(Boolean).join(" ");
    return download(name, "csv", csvOf(columns, this.#saved));
  }

  #classOf(column: number): string {
    const { columns, id } = this.#data.table;
    return column === id ? "id" : Array.isArray(columns[column].values) ? "text" : "number";
  }

  #shownColumns(): number[] {
    return this.#columns.filter((j) => !this.#listing?.hiddenColumns?.includes(j));
  }

  #headers(): [column: number, header: HTMLElement][] {
    return [...this.#elements.get("rows").querySelectorAll("th")].map((header, i) => [this.#columns[i], header]);
  }
}
