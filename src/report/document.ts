import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { packageFile } from "../files.js";
import { type Content, folded, Html, html } from "./common/html.js";

/** A program of page/, as scripts/build-report.js has bundled it. */
type Program = "table" | "analysis";

/** A whole page. It loads nothing and runs nothing but `program`, which its policy enforces. */
export function page(title: string, body: Content, program?: Program): string {
  const script = program && asset(`${program}.js`);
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
<body>
<main>
${body}
${program && folded("Licences of this page's libraries", html`<pre tabindex="0">${asset(`${program}.licences.txt`)}</pre>`)}
</main>
${script && html`<script>${new Html(script)}</script>`}
</body>
</html>
`.text;
}

function asset(name: string): string {
  return readFileSync(packageFile("dist", "report", name), "utf8");
}
