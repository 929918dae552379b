import { type Content, render } from "../common/html.js";
import { readSetting, remember, writeSetting } from "./view.js";

/** The elements and the settings of one result, whose names all start with its prefix. */
export class Elements {
  constructor(readonly prefix: string) {}

  id(name: string): string {
    return this.prefix + name;
  }

  find<T extends HTMLElement = HTMLElement>(name: string): T | null {
    return document.getElementById(this.id(name)) as T | null;
  }

  get<T extends HTMLElement = HTMLElement>(name: string): T {
    const element = this.find<T>(name);
    if (!element) throw new Error(`the page has no #${this.id(name)}`);
    return element;
  }

  /** Gives a control whose value is kept in the address. */
  watch<T extends HTMLInputElement | HTMLSelectElement>(name: string, onChange: () => void): T {
    const control = this.get<T>(name);
    remember(control);
    control.addEventListener(control instanceof HTMLSelectElement ? "change" : "input", onChange);
    return control;
  }

  read(name: string): string | undefined {
    return readSetting(this.id(name));
  }

  write(name: string, value: string): void {
    writeSetting(this.id(name), value);
  }
}

/** The one way in which markup enters the page: through the template that escapes users' text. */
export function fill(element: HTMLElement, content: Content): void {
  element.innerHTML = render(content);
}

/** Reports the row of each gene's button that is pressed within `element`. */
export function onGenePressed(element: HTMLElement, listener: (row: number) => void): void {
  element.addEventListener("click", ({ target }) => {
    const row = (target as Element).closest<HTMLElement>("[data-row]")?.dataset.row;
    if (row !== undefined) listener(Number(row));
  });
}
