import { html } from "../../common/html.js";
import type { Section } from "../section.js";

/** A table of genes by samples opens with what its values are, since CPM and counts look alike. */
export const show: Section = async ({ methods }) => ({
  summary: methods.length > 0 && html`<p class="lead">${methods.join(" ")}</p>`,
});
