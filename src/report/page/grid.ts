import DataTable, { type AjaxData, type Api } from "datatables.net";
import { cellText } from "../../results/result-table.js";
import { type Content, html, render } from "../common/html.js";
import { type PageData, showCell, withCommas } from "../common/page-data.js";
import { saveCsv } from "./csv.js";
import { Elements, fill, onGenePressed } from "./dom.js";
import { Rows } from "./rows.js";

const MAX_CELL_LENGTH = 60;

/** What ties the table to the plots of an analysis. */
interface Links {
  controls: Content;
  /** Stands before a row's ID. */
  markOf: (row: number) => Content;
  onChoose: (row: number) => void;
  onSearch?: (rows: number[]) => void;
}

export function showPlainTable(data: PageData): void {
  new Grid(data).show([...Array(data.table.nrow).keys()]);
}

/** The table. DataTables asks for one page at a time, so it never makes objects of all the rows. */
export class Grid {
  readonly #elements: Elements;
  readonly #data: PageData;
  readonly #links?: Links;
  readonly #index: Rows;
  readonly #search: HTMLInputElement;
  readonly #widget: Api;
  #rows: number[] = [];
  #searched: number[] = [];
  #listed: number[] = [];
  #saved: number[] = [];
  #hidden: number[] = [];
  #chosen = -1;

  constructor(data: PageData, links?: Links) {
    const { columns } = data.table;
    const elements = new Elements(data.prefix);
    this.#elements = elements;
    this.#data = data;
    this.#links = links;
    this.#index = new Rows(data.table);
    const headers = columns.map(
      ({ name }, j) => html`<th scope="col" aria-label="${name || `column ${j + 1}`}">${name}</th>`,
    );
    fill(
      this.#elements.get("grid"),
      html`<p class="controls"><label>Search <input id="${elements.id("search")}" type="search" placeholder="a name, or a list of IDs" autocomplete="off" spellcheck="false"></label> ${links?.controls} <button type="button" id="${elements.id("save")}"></button></p><table class="rows" id="${elements.id("rows")}"><thead><tr>${headers}</tr></thead></table>`,
    );
    this.#search = this.#elements.get("search");
    this.#widget = new DataTable(this.#elements.get("rows"), {
      serverSide: true,
      ajax: (request, answer) => answer(this.#page(request as AjaxData)),
      columns: columns.map(({ values }) => ({
        className: Array.isArray(values) ? "text" : "number",
        orderSequence: ["asc", "desc", ""],
      })),
      order: [],
      searching: false,
      autoWidth: false,
      pageLength: 10,
      layout: {
        topStart: null,
        topEnd: null,
        bottomStart: ["pageLength", "info"],
        bottomEnd: { paging: { buttons: 5 } },
      },
      language: { entries: { _: "rows", 1: "row" }, zeroRecords: "No row matches", emptyTable: "No row matches" },
    });
    this.#search.addEventListener("input", () => this.#refresh());
    this.#elements.get("save").addEventListener("click", () =>
      saveCsv(
        data.fileName,
        columns.filter((_, j) => !this.#hidden.includes(j)),
        this.#saved,
      ),
    );
    if (!links) return;
    onGenePressed(this.#elements.get("rows"), links.onChoose);
    this.#search.addEventListener(
      "keydown",
      ({ key }) => key === "Enter" && this.#listed.length > 0 && links.onChoose(this.#listed[0]),
    );
  }

  /** Lists these rows, in this order until the reader sorts them. A search looks through `searched`, and those are saved. */
  show(rows: number[], hidden: number[] = [], searched = rows): void {
    if (hidden !== this.#hidden) {
      this.#widget.columns(this.#hidden).visible(true, false);
      this.#widget.columns(hidden).visible(false, false);
    }
    [this.#rows, this.#hidden, this.#searched] = [rows, hidden, searched];
    this.#refresh();
  }

  /** Marks a row, and with `turn` goes to its page, past a search that hides it. */
  choose(row: number, turn: boolean): void {
    this.#chosen = row;
    if (turn && !this.#listed.includes(row)) {
      this.#search.value = "";
      this.#refresh();
    }
    const page = Math.floor(this.#listed.indexOf(row) / this.#widget.page.len());
    if (turn && page >= 0 && page !== this.#widget.page()) this.#widget.page(page).draw("page");
    for (const button of this.#elements.get("rows").querySelectorAll<HTMLElement>("[data-row]"))
      button.ariaPressed = String(button.dataset.row === String(row));
  }

  #refresh(): void {
    this.#widget.draw();
    this.#links?.onSearch?.(this.#search.value.trim() === "" ? [] : this.#listed);
  }

  #page({ draw, start = 0, length = 0, order = [] }: AjaxData): {
    draw?: number;
    recordsTotal: number;
    recordsFiltered: number;
    data: string[][];
  } {
    const orders = order.filter(({ dir }) => dir).map(({ column, dir }) => ({ column, descending: dir === "desc" }));
    const rows = this.#search.value.trim() === "" ? this.#rows : this.#searched;
    this.#listed = this.#index.sort(this.#index.search(rows, this.#search.value), orders);
    this.#saved = rows === this.#searched ? this.#listed : this.#index.sort(this.#searched, orders);
    const count = this.#saved.length;
    this.#elements.get("save").textContent = `Save ${withCommas(count)} ${count === 1 ? "row" : "rows"} as CSV`;
    const data = this.#listed
      .slice(start, start + length)
      .map((row) => this.#data.table.columns.map((_, j) => render(this.#cell(row, j))));
    return { draw, recordsTotal: rows.length, recordsFiltered: this.#listed.length, data };
  }

  #cell(row: number, j: number): Content {
    const { columns, id } = this.#data.table;
    const [whole, shown] = [cellText(columns[j], row) ?? "NA", showCell(columns[j], row)];
    const short = shown.length > MAX_CELL_LENGTH ? `${shown.slice(0, MAX_CELL_LENGTH)}…` : shown;
    if (j === id && this.#links)
      return html`${this.#links.markOf(row)}<button type="button" class="gene" data-row="${row}" aria-pressed="${String(row === this.#chosen)}">${short}</button>`;
    return short === whole ? short : html`<span title="${whole.slice(0, 2000)}">${short}</span>`;
  }
}
