import { type Content, render } from "../common/html.js";

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element as T;
}

/** The one way in which markup enters the page: through the template that escapes users' text. */
export function fill(element: HTMLElement, content: Content): void {
  element.innerHTML = render(content);
}

/** Tells the row of each gene's button that is pressed within `element`. */
export function onGenePressed(element: HTMLElement, listener: (row: number) => void): void {
  element.addEventListener("click", ({ target }) => {
    const row = (target as Element).closest<HTMLElement>("[data-row]")?.dataset.row;
    if (row !== undefined) listener(Number(row));
  });
}
