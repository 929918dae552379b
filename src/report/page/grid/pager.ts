import { choice } from "../../common/figures.js";
import { html } from "../../common/html.js";
import { withCommas } from "../../common/page-data.js";
import { type Elements, fill } from "../dom.js";

const LENGTHS = ["10", "25", "50", "100", "500"];
const STEPS = { First: Number.NEGATIVE_INFINITY, Previous: -1, Next: 1, Last: Number.POSITIVE_INFINITY };

/** The pages of a table. Its buttons are never replaced or disabled, so that they keep the keyboard's focus. */
export class Pager {
  readonly #elements: Elements;
  readonly #length: HTMLSelectElement;
  readonly #buttons: HTMLButtonElement[];
  #page: number;

  constructor(elements: Elements, onTurn: () => void) {
    this.#elements = elements;
    fill(
      elements.get("pager"),
      html`<span id="${elements.id("range")}" class="soft" aria-live="polite"></span><span class="paging">${choice(elements.id("length"), "Rows", LENGTHS)} ${Object.keys(STEPS).map((name) => html`<button type="button">${name}</button> `)}</span>`,
    );
    this.#page = Math.max(0, Math.trunc(Number(elements.read("page"))) - 1) || 0;
    this.#length = elements.watch("length", () => {
      this.rewind();
      onTurn();
    });
    this.#buttons = [...elements.get("pager").querySelectorAll("button")];
    for (const [i, step] of Object.values(STEPS).entries())
      this.#buttons[i].addEventListener("click", () => {
        this.#page += step;
        onTurn();
      });
  }

  rewind(): void {
    this.#page = 0;
  }

  turnTo(position: number): void {
    this.#page = Math.floor(position / Number(this.#length.value));
  }

  /** Gives the rows of the current page, and says which those are. */
  pageOf(rows: number[]): number[] {
    const length = Number(this.#length.value);
    const last = Math.max(0, Math.ceil(rows.length / length) - 1);
    this.#page = Math.max(0, Math.min(last, this.#page));
    this.#elements.write("page", this.#page === 0 ? "" : String(this.#page + 1));
    for (const [i, step] of Object.values(STEPS).entries())
      this.#buttons[i].setAttribute("aria-disabled", String(this.#page === (step < 0 ? 0 : last)));
    const start = this.#page * length;
    const page = rows.slice(start, start + length);
    const [from, to, all] = [start + 1, start + page.length, rows.length].map(withCommas);
    this.#elements.get("range").textContent = rows.length === 0 ? "" : `Rows ${from} to ${to} of ${all}`;
    return page;
  }
}
