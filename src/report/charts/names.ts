// Users' names, made to fit a plot.

/** A name on one line, without what an SVG cannot hold, and with an ellipsis in place of what is past `max` letters. */
export function clip(name: string, max: number, kept: "start" | "ends" | "end" = "start"): string {
  const letters = [...name.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ")];
  if (letters.length <= max) return letters.join("");
  const head = { start: max - 1, ends: Math.floor(max / 2), end: 0 }[kept];
  return [...letters.slice(0, head), "…", ...letters.slice(letters.length - (max - 1 - head))].join("");
}

/** Cuts long names at their end, middle or start. Where each of those makes two names equal, it keeps more than `max`. */
export function shorten(names: string[], max: number): string[] {
  const distinct = new Set(names.map((name) => clip(name, Number.POSITIVE_INFINITY))).size;
  const beginnings = new Set(names.map((name) => name.slice(0, max / 2)));
  const cuts = beginnings.size < distinct ? (["ends", "start", "end"] as const) : (["start", "ends", "end"] as const);
  for (let length = max; ; length = Math.ceil(1.25 * length))
    for (const kept of cuts) {
      const short = names.map((name) => clip(name, length, kept));
      if (new Set(short).size === distinct) return short;
    }
}

/** An estimate in pixels, since Node has no fonts. It errs on the wide side. */
export function textWidth(text: string, fontSize: number): number {
  let width = 0;
  for (const letter of text) {
    if (/[ .,:;'|()fijlrtI-]/.test(letter)) width += 0.38;
    else if (/[a-ln-vx-z\d_]/.test(letter)) width += 0.61;
    else width += /[A-LN-VX-Z]/.test(letter) ? 0.72 : 1;
  }
  return width * fontSize;
}

export function widest(texts: string[], fontSize: number): number {
  return texts.reduce((width, text) => Math.max(width, textWidth(text, fontSize)), 0);
}
