/** Markup that is safe already. Anything else that is put into a template is escaped. */
class Html {
  constructor(readonly text: string) {}
}

export type Content = Html | string | number | false | null | undefined | readonly Content[];

export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((text, part, i) => text + render(values[i - 1]) + part));
}

function render(content: Content): string {
  if (content instanceof Html) return content.text;
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === false || content === null || content === undefined) return "";
  return String(content).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** Nothing at all when there is no content. */
export function section(title: string, content: Content): Content {
  return render(content) !== "" && html`<section><h2>${title}</h2>${content}</section>\n`;
}

/** The first row is the header. A wide table scrolls within the page. */
export function table([header, ...rows]: readonly (readonly Content[])[], kind = ""): Content {
  const cells = (row: readonly Content[]): Content => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>\n`;
  return (
    rows.length > 0 &&
    html`<div class="scroll"><table class="${kind}"><thead><tr>${header.map((cell) => html`<th>${cell}</th>`)}</tr></thead><tbody>${rows.map(cells)}</tbody></table></div>`
  );
}

export function seconds(milliseconds: number): string {
  return `${(milliseconds / 1000).toFixed(milliseconds < 10_000 ? 2 : 0)} s`;
}

const STYLE = `
:root { color-scheme: light dark; --ink: #1c2330; --soft: #5b6577; --line: #dde1e8; --tint: #f5f6f9; --page: #fff; --ok: #17703f; --failed: #b3261e; }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e6e9ef; --soft: #a0a9ba; --line: #343b49; --tint: #1f242e; --page: #15181f; --ok: #6fd39a; --failed: #ff958d; }
}
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 2rem 1rem; max-width: 68rem; font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--page); }
h1 { margin: 0; font-size: 1.6rem; overflow-wrap: anywhere; }
h2 { margin: 2rem 0 0.6rem; padding-bottom: 0.2rem; border-bottom: 1px solid var(--line); font-size: 1.1rem; }
p, ul { margin: 0.4rem 0; overflow-wrap: anywhere; }
li { white-space: pre-wrap; }
pre, code { font: 13px/1.45 ui-monospace, monospace; }
pre { margin: 0.4rem 0; padding: 0.7rem; max-height: 30rem; overflow: auto; border-radius: 4px; background: var(--tint); white-space: pre-wrap; overflow-wrap: anywhere; }
pre.error { border-left: 4px solid var(--failed); }
summary { cursor: pointer; }
.soft, .skipped, .pending { color: var(--soft); }
.ok { color: var(--ok); }
.failed { color: var(--failed); }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25rem 1rem 0.25rem 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; white-space: nowrap; }
.numbers :is(th, td):not(:first-child) { text-align: right; }
.wraps td:last-child { min-width: 16rem; white-space: pre-wrap; overflow-wrap: anywhere; }
.plots { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr)); }
.plots img { width: 100%; border: 1px solid var(--line); background: #fff; }
`;

/** A whole page. It loads nothing and runs nothing, which its policy enforces. */
export function page(title: string, body: Content): string {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${new Html(STYLE)}</style>
</head>
<body>
${body}
</body>
</html>
`.text;
}
