import type { Plot } from "../plots/pages.js";
import { figure } from "./common/figures.js";
import { type Content, html } from "./common/html.js";

const MEDIA_TYPES = { png: "image/png", svg: "image/svg+xml", pdf: "application/pdf" };
const MAX_PLOT_BYTES = 10_000_000;

/** `rest` says where the plots are that the page has no room for. */
export function showPlots(plots: Plot[], rest: string): Content {
  let bytes = 0;
  const shown = plots.filter(({ data }) => {
    bytes += data.length;
    return bytes <= MAX_PLOT_BYTES;
  });
  return [
    shown.length > 0 && html`<div class="plots">${shown.map(showPlot)}</div>`,
    shown.length < plots.length &&
      html`<p class="omissions">The last ${plots.length - shown.length} of ${plots.length} plots are left out, past ${MAX_PLOT_BYTES / 1e6} MB; ${rest}.</p>`,
  ];
}

/** An SVG is shown as an image, where its own scripts and styles cannot reach the page. */
function showPlot({ format, data, name }: Plot, i: number): Content {
  const address = `data:${MEDIA_TYPES[format]};base64,${Buffer.from(data).toString("base64")}`;
  const title = name ?? `Plot ${i + 1}`;
  if (format === "pdf") return html`<a href="${address}" download="${name ?? `plot-${i + 1}`}.pdf">${title} (PDF)</a>`;
  return figure(title, html`<img src="${address}" alt="${title}">`, { name: title });
}
