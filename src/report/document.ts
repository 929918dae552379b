import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { packageFile } from "../files.js";
import { type Content, folded, Html, html } from "./common/html.js";

/**
 * A whole page. It loads nothing, and its policy lets it run only the program of page/, which it has if `program` is
 * given. `program.name` begins the name of each file that a reader saves.
 */
export function page(title: string, body: Content, program?: { name: string }): string {
  const script = program && asset("main.js");
  const allowed = script && `; script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'${allowed}">
<title>${title}</title>
<style>${new Html(asset(program ? "live.css" : "style.css"))}</style>
</head>
<body${program && html` data-name="${program.name}"`}>
<main>
${body}
${program && folded("Licences of this page's libraries", html`<pre tabindex="0">${asset("main.licences.txt")}</pre>`)}
</main>
${script && html`<script>${new Html(script)}</script>`}
</body>
</html>
`.text;
}

function asset(name: string): string {
  return readFileSync(packageFile("dist", "report", name), "utf8");
}
