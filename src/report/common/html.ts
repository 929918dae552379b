/** Markup that is safe already. Anything else that is put into a template is escaped. */
export class Html {
  constructor(readonly text: string) {}
}

export type Content = Html | string | number | false | null | undefined | readonly Content[];

export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((text, part, i) => text + render(values[i - 1]) + part));
}

export function render(content: Content): string {
  if (content instanceof Html) return content.text;
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === false || content === null || content === undefined) return "";
  return String(content).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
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
    html`<div class="scroll" tabindex="0"><table class="${kind}"><thead><tr>${header.map((cell) => html`<th scope="col">${cell}</th>`)}</tr></thead><tbody>${rows.map(cells)}</tbody></table></div>`
  );
}

export function seconds(milliseconds: number): string {
  return `${(milliseconds / 1000).toFixed(milliseconds < 10_000 ? 2 : 0)} s`;
}

/** A section that is shut until the reader opens it. */
export function folded(title: string, content: Content, open = false): Content {
  return (
    render(content) !== "" && html`<details${open && html` open`}><summary>${title}</summary>${content}</details>\n`
  );
}

export function list(items: readonly Content[]): Content {
  return items.length > 0 && html`<ul>${items.map((item) => html`<li>${item}</li>`)}</ul>`;
}

/** Each part is encoded, so that no file's name can turn into a scheme or a query. */
export function link(path: string | undefined, text: string): Content {
  return path !== undefined && html`<a href="${path.split(/[\\/]/).map(encodeURIComponent).join("/")}">${text}</a>`;
}

export function showTime(iso: string): string {
  return `${iso.slice(0, 19).replace("T", " ")} UTC`;
}
