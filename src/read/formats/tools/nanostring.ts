import { findLayout } from "../../grid/layout.js";
import type { CountsFormat } from "../format.js";

/** NanoString's RCC file of one lane, whose counts are one of several sections. */
export const nanoString: CountsFormat = {
  recognize({ records, hints }) {
    const at = records[0]?.text.startsWith("<Header>")
      ? records.findIndex(({ text }) => text.startsWith("<Code_Summary>"))
      : -1;
    if (at < 0 || at + 2 >= records.length) return undefined;
    const end = "</Code_Summary>";
    const last = records.findIndex(({ text }) => text.startsWith(end));
    const section = records.slice(at + 1, last < 0 ? undefined : last);
    const layout = findLayout(section, { ...hints, delim: ",", headerLine: records[at + 1].line });
    if (layout.width !== 4) return undefined;
    return {
      name: "NanoString RCC",
      layout: { ...layout, end },
      plain: false,
      annotation: [0, 2],
      idField: 1,
      chooseColumn: ([counts]) => counts,
    };
  },
  sampleFiles: [/\.rcc$/i],
};
