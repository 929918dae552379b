import { type Chart, STATIC_WIDTH, svg, type Target } from "../../charts/svg.js";
import { fill } from "../dom.js";

/** A plot that is drawn in the page, at the width that it has there. */
export class Plot {
  readonly #element: HTMLElement;
  #make?: (width: number) => Chart;
  #chart?: Chart;
  #width = 0;

  constructor(element: HTMLElement, onPick?: (row: number) => void) {
    this.#element = element;
    const tip = Object.assign(document.createElement("div"), { className: "tip", hidden: true });
    element.after(tip);
    const point = (event: MouseEvent): Target | undefined => {
      const target = this.#targetOf(event);
      Object.assign(tip, { hidden: !target, textContent: target?.tooltip ?? "" });
      const offset = event.clientY - element.getBoundingClientRect().top;
      tip.style.top = `${offset < 80 ? offset + 24 : offset - 64}px`;
      element.classList.toggle("pointing", target?.row !== undefined && onPick !== undefined);
      return target;
    };
    element.addEventListener("pointermove", point);
    element.addEventListener("pointerleave", () => Object.assign(tip, { hidden: true }));
    element.addEventListener("click", (event) => {
      const row = point(event)?.row;
      if (row !== undefined) onPick?.(row);
    });
    window.addEventListener("resize", () => element.clientWidth !== this.#width && this.#render());
  }

  /** Without a chart, its figure is hidden. `name` is the plot's part of the name of a saved file. */
  draw(name: string, make: ((width: number) => Chart) | undefined): void {
    const figure = this.#element.closest("figure");
    figure?.toggleAttribute("hidden", !make);
    figure?.setAttribute("data-name", name);
    this.#make = make;
    this.#render();
  }

  #render(): void {
    this.#width = this.#element.clientWidth;
    this.#chart = this.#make?.(this.#width || STATIC_WIDTH);
    fill(this.#element, this.#chart && svg(this.#chart, this.#element.dataset.description ?? ""));
  }

  #targetOf({ clientX, clientY }: MouseEvent): Target | undefined {
    const toChart = this.#element.querySelector("svg")?.getScreenCTM()?.inverse();
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(toChart);
    return this.#chart?.find?.([x, y]);
  }
}
