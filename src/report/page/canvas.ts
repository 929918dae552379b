import { BarChart, ScatterChart } from "echarts/charts";
import { GridComponent, LegendPlainComponent, MarkLineComponent } from "echarts/components";
import { type EChartsType, init, use } from "echarts/core";
import { CanvasRenderer } from "echarts/renderers";
import type { Chart } from "../common/chart.js";
import type { Point } from "../common/points.js";

use([BarChart, ScatterChart, GridComponent, LegendPlainComponent, MarkLineComponent, CanvasRenderer]);

/** Points are thinned in a grid of so many cells a side, which is about one to a pixel. */
export const CELLS = 300;
/** How many pixels from a point the pointer may be. */
const PICK_RADIUS = 14;

/** A plot in the page. It finds the point under the pointer by itself, among those that were thinned out too. */
export class Canvas<Key> {
  readonly #chart: EChartsType;
  readonly #element: HTMLElement;
  #points: Iterable<[Key, Point]> = [];

  constructor(element: HTMLElement, describe?: (key: Key) => string, onPick?: (key: Key) => void) {
    const surface = element.appendChild(document.createElement("div"));
    const tip = element.appendChild(Object.assign(document.createElement("div"), { className: "tip", hidden: true }));
    this.#element = element;
    this.#chart = init(surface);
    new ResizeObserver(
      () => surface.clientWidth > 0 && surface.clientWidth !== this.#chart.getWidth() && this.#chart.resize(),
    ).observe(surface);
    element.addEventListener("pointerleave", () => Object.assign(tip, { hidden: true }));
    const point = (event: MouseEvent): Key | undefined => {
      const key = this.#nearest(event);
      Object.assign(tip, { hidden: key === undefined, textContent: key === undefined ? "" : describe?.(key) });
      element.classList.toggle("pointing", key !== undefined && onPick !== undefined);
      return key;
    };
    element.addEventListener("pointermove", point);
    element.addEventListener("click", (event) => {
      const key = point(event);
      if (key !== undefined) onPick?.(key);
    });
  }

  /** Without a plot, its figure is hidden. */
  draw(option: Chart | undefined, points: Iterable<[Key, Point]> = []): void {
    this.#points = points;
    this.#element.parentElement?.toggleAttribute("hidden", !option);
    if (option) this.#chart.setOption(option, { notMerge: true });
  }

  /** Adds series, or changes those of the same id. */
  overlay(series: Chart["series"]): void {
    this.#chart.setOption({ series });
  }

  #nearest({ clientX, clientY }: MouseEvent): Key | undefined {
    const { left, top } = this.#element.getBoundingClientRect();
    const [x, y] = [clientX - left, clientY - top];
    const [here, off] = [0, PICK_RADIUS].map((by) =>
      this.#chart.convertFromPixel({ xAxisIndex: 0, yAxisIndex: 0 }, [x + by, y + by]),
    );
    if (!here || !off) return undefined;
    let [nearest, least]: [Key | undefined, number] = [undefined, 1];
    for (const [key, point] of this.#points) {
      const distance =
        ((point[0] - here[0]) / (off[0] - here[0])) ** 2 + ((point[1] - here[1]) / (off[1] - here[1])) ** 2;
      if (distance < least) [nearest, least] = [key, distance];
    }
    return nearest;
  }
}
