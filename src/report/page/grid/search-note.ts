import { type Content, folded, html } from "../../common/html.js";
import { withCommas } from "../../common/page-data.js";
import type { Found } from "./search.js";

const NAMES_SHOWN = 20;

interface RowStates {
  isHidden: (row: number) => boolean;
  isUntested?: (row: number) => boolean;
  /** The page has only some of the table's rows. */
  isPartial: boolean;
}

/** Accounts for each name that the reader has asked for. */
export function describeSearch(
  { terms, rows }: Found,
  { isHidden, isUntested = () => false, isPartial }: RowStates,
): Content {
  const found = terms.filter((term) => term.rows.length > 0);
  if (terms.length === 1 && found.length === 0 && rows.length > 0) {
    const hiddenRows = rows.filter(isHidden).length;
    return html`<p>${withCommas(rows.length)} ${rows.length === 1 ? "row holds" : "rows hold"} “${terms[0].text}”, but none has it as its name.${hiddenRows > 0 && ` The filter hides ${withCommas(hiddenRows)}.`}</p>`;
  }
  const untested = found.filter((term) => term.rows.every(isUntested));
  const hidden = found.filter((term) => term.rows.every(isHidden) && !term.rows.every(isUntested));
  return [
    terms.length > 1 && html`<p><strong>${withCommas(found.length)} of ${withCommas(terms.length)} found.</strong></p>`,
    showNames(
      isPartial ? "Not in this page" : "Not in the table",
      terms.filter((term) => term.rows.length === 0),
    ),
    showNames("Not tested", untested),
    showNames("Hidden by the filter", hidden),
  ];
}

function showNames(heading: string, terms: Found["terms"]): Content {
  const names = terms.map(({ text }) => text).join(", ");
  if (terms.length > NAMES_SHOWN) return folded(`${heading}: ${withCommas(terms.length)} names`, html`<p>${names}</p>`);
  return terms.length > 0 && html`<p>${heading}: ${names}</p>`;
}
