import { type Content, html } from "./html.js";

export function figure(caption: Content, content: Content, kind = ""): Content {
  return html`<figure class="${kind}"><figcaption>${caption}</figcaption>${content}</figure>`;
}

/** The place of a plot that the page's program draws. */
export function canvas(id: string, description: string): Content {
  return html`<div id="${id}" class="chart" role="img" aria-label="${description}"></div>`;
}

export function choice(id: string, label: string, names: string[]): Content {
  return html`<label>${label} <select id="${id}">${names.map((name) => html`<option>${name}</option>`)}</select></label>`;
}
