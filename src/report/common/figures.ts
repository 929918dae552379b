import { type Chart, svg } from "../charts/svg.js";
import { type Content, html } from "./html.js";

interface FigureOptions {
  /** Its part of the name of a saved file. */
  name?: string;
  /** A "wide" one has a row to itself, and its plot keeps its own size. A "live" one is shown only with JavaScript. */
  kind?: string;
  below?: Content;
}

/** A plot that is drawn before the page is open. */
export function picture(caption: string, chart: Chart, { name = caption, ...options }: FigureOptions = {}): Content {
  return figure(caption, svg(chart, caption), { name, ...options });
}

/** The place of a plot that the page's program draws. */
export function livePlot(id: string, caption: Content, description: string, options: FigureOptions = {}): Content {
  return figure(caption, html`<div id="${id}" class="plot" data-description="${description}"></div>`, options);
}

export function figure(caption: Content, content: Content, { name = "", kind = "", below }: FigureOptions): Content {
  return html`<figure class="${kind}" data-name="${name}"><figcaption>${caption}</figcaption><div class="image">${content}</div>${below}</figure>`;
}

/** An option's value is its text, unless it is given as both. */
export function choice(id: string, label: string, options: (string | [value: string, text: string])[]): Content {
  const pairs = options.map((option) => (typeof option === "string" ? [option, option] : option));
  return html`<label>${label} <select id="${id}" autocomplete="off">${pairs.map(([value, text]) => html`<option value="${value}">${text}</option>`)}</select></label>`;
}

export function note(words: Content): Content {
  return html`<p class="soft">${words}</p>`;
}
