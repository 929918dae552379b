// The lines of GTF and GFF3 files.

export function isGtfLine(line: string): boolean {
  return /^([^\t]*\t){3}\d+\t\d+\t[^\t]*\t[-+.?]\t/.test(line);
}

/** Returns a function that finds an attribute under any of these names, as GTF's `name "value";` or GFF3's `name=value;`. */
export function attributeReader(...names: string[]): (text: string) => string | undefined {
  const pattern = new RegExp(`(?:^|\\t|; *|" +)(?:${names.join("|")})(?: +"([^"]*)"|[ =]([^";]*))`);
  return (text) => {
    const match = pattern.exec(text);
    return (match?.[1] ?? match?.[2])?.trim() || undefined;
  };
}
