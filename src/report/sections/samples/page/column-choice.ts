import type { Elements } from "../../../page/dom.js";
import { readSetting } from "../../../page/view.js";

/** A choice among the sheet's columns, which follows the comparison until the reader has made it. */
export class ColumnChoice {
  readonly #select?: HTMLSelectElement;

  constructor(elements: Elements, name: string, onChange: () => void) {
    this.#select = elements.find(name) ? elements.watch<HTMLSelectElement>(name, onChange) : undefined;
  }

  get column(): string | undefined {
    return this.#select?.value;
  }

  suggest(column: string | undefined): void {
    if (!this.#select) return;
    const names = [...this.#select.options].map(({ value }) => value);
    this.#select.value = [readSetting(this.#select.id), column].find((name) => names.includes(name ?? "")) ?? names[0];
  }
}
