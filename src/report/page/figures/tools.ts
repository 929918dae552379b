import { html } from "../../common/html.js";
import { fill } from "../dom.js";
import { download } from "../download.js";
import { fromBase64 } from "../unpack.js";
import { pngOf } from "./png.js";

/** Gives a figure its buttons to enlarge and to save it. A PNG of the script's can only be saved as it is. */
export function addFigureTools(figure: HTMLElement): void {
  const bitmap = figure.querySelector<HTMLImageElement>("img[src^='data:image/png']");
  const tools = Object.assign(document.createElement("p"), { className: "tools" });
  fill(
    tools,
    html`<button type="button" value="enlarge">Enlarge</button> ${!bitmap && html`<button type="button" value="svg">Save as SVG</button>`} <button type="button" value="png">Save as PNG</button> <span class="failed" role="alert"></span>`,
  );
  figure.querySelector(".image")?.after(tools);
  tools.addEventListener("click", async ({ target }) => {
    if (!(target instanceof HTMLButtonElement)) return;
    if (target.value === "enlarge") return toggleSize(figure, target);
    const problem = tools.querySelector("span");
    try {
      problem?.replaceChildren();
      const content = bitmap
        ? new Blob([bytesOf(bitmap)], { type: "image/png" })
        : await contentOf(figure, target.value);
      await download(figure.dataset.name ?? "", target.value, content);
    } catch (error) {
      problem?.replaceChildren(`It was not saved: ${error instanceof Error ? error.message : error}`);
    }
  });
}

/** The figure itself moves into a dialog, so that its controls and its points go on working. */
function toggleSize(figure: HTMLElement, button: HTMLButtonElement): void {
  if (figure.parentElement instanceof HTMLDialogElement) {
    figure.parentElement.close();
    return;
  }
  const [dialog, place] = [document.createElement("dialog"), document.createElement("div")];
  const settle = (label: string): void => {
    button.textContent = label;
    window.dispatchEvent(new Event("resize"));
    button.focus({ preventScroll: true });
  };
  dialog.ariaLabel = "The enlarged figure";
  place.style.height = `${figure.offsetHeight}px`;
  figure.replaceWith(place);
  dialog.append(figure);
  document.body.append(dialog);
  dialog.addEventListener("close", () => {
    place.replaceWith(figure);
    dialog.remove();
    settle("Enlarge");
  });
  dialog.showModal();
  settle("Close");
  dialog.scrollTo(0, 0);
}

/** The plot at its size on the screen, or at its own where a narrow screen has shrunk it. */
async function contentOf(figure: HTMLElement, format: string): Promise<Blob> {
  const shown = figure.querySelector<SVGSVGElement | HTMLImageElement>("svg, img");
  if (!shown) throw new Error("there is no plot");
  const isOwn = shown instanceof SVGSVGElement;
  const own = isOwn ? shown.viewBox.baseVal : { width: shown.naturalWidth, height: shown.naturalHeight };
  const scale = Math.max(1, shown.getBoundingClientRect().width / own.width);
  const [width, height] = [own.width, own.height].map((side) => Math.round(scale * side));
  const svg = isOwn ? resized(shown, width, height) : new TextDecoder().decode(bytesOf(shown));
  return format === "svg" ? new Blob([svg], { type: "image/svg+xml" }) : pngOf(svg, width, height);
}

function resized(svg: SVGSVGElement, width: number, height: number): string {
  const copy = svg.cloneNode(true) as SVGSVGElement;
  copy.setAttribute("width", String(width));
  copy.setAttribute("height", String(height));
  copy.removeAttribute("style");
  return new XMLSerializer().serializeToString(copy);
}

function bytesOf({ src }: HTMLImageElement): Uint8Array<ArrayBuffer> {
  return fromBase64(src.slice(src.indexOf(",") + 1));
}
