// The program of a report. If it fails, the page stays as it is without JavaScript.
import type { PageData } from "../common/page-data.js";
import { Explorer } from "../sections/genes/page/explorer.js";
import { PcaPlot } from "../sections/samples/page/pca-plot.js";
import { SetExplorer } from "../sections/sets/page/explorer.js";
import { Elements } from "./dom.js";
import { addFigureTools } from "./figures/tools.js";
import { Grid } from "./grid/grid.js";
import { unpack } from "./unpack.js";

async function start(): Promise<void> {
  const packed = document.getElementById("data")?.textContent;
  const results = packed ? await unpack(packed) : [];
  // A plot needs its size, and so has to be in view when it is drawn.
  document.documentElement.classList.add("ready");
  for (const data of results) open(data);
  for (const figure of document.querySelectorAll("figure")) addFigureTools(figure);
  linkComparisons();
  for (const link of document.querySelectorAll<HTMLAnchorElement>("a[href^='#']"))
    link.addEventListener("click", goToSection);
  // The page changes its address without this event, so it comes from a link that the reader has pasted.
  window.addEventListener("hashchange", () => location.reload());
}

function open(data: PageData): void {
  if (data.analysis) new Explorer(data, data.analysis).open();
  else if (data.enrichment) new SetExplorer(data, data.enrichment).open();
  else new Grid(data).show({ rows: [...Array(data.table.nrow).keys()] });
  if (data.qc) new PcaPlot(new Elements(data.prefix), data.qc.samples).draw(data.qc.group);
}

/** The choice of a comparison holds for each result that has it, such as its gene sets. */
function linkComparisons(): void {
  const choices = [...document.querySelectorAll<HTMLSelectElement>("select[id$=comparison]")];
  for (const changed of choices)
    changed.addEventListener("change", () => {
      for (const other of choices) {
        if (other.value === changed.value || ![...other.options].some(({ value }) => value === changed.value)) continue;
        other.value = changed.value;
        other.dispatchEvent(new Event("change"));
      }
    });
}

/** The address holds the reader's settings, so a link within the page must leave it as it is. */
function goToSection(this: HTMLAnchorElement, event: Event): void {
  event.preventDefault();
  const section = document.getElementById(this.getAttribute("href")?.slice(1) ?? "");
  const choice = section?.querySelector<HTMLSelectElement>("select[id$=comparison]");
  if (choice && this.dataset.comparison !== undefined) {
    choice.value = this.dataset.comparison;
    choice.dispatchEvent(new Event("change"));
  }
  section?.setAttribute("tabindex", "-1");
  section?.focus({ preventScroll: true });
  section?.scrollIntoView();
}

start().catch((error) => {
  document.documentElement.classList.remove("ready");
  throw error;
});
