import { WraprError } from "../../errors.js";
import { openScript } from "../../run/plan.js";
import { readRegistration, readyNames, readyScript, registeredNames } from "../../script/registry.js";
import { alignColumns } from "../../text.js";
import type { Invocation } from "../parse.js";
import { print, printJson } from "../terminal.js";

interface Entry {
  name: string;
  script?: string;
  options?: object;
  title?: string;
  /** Why it cannot be run. One entry that is broken does not hide the others. */
  problem?: string;
}

export async function main({ values }: Invocation): Promise<number> {
  const registered = registeredNames().map((name) => describe(name, () => readRegistration(name)));
  const ready = readyNames().map((name) => describe(name, () => ({ script: readyScript(name) })));
  const table = (heading: string, entries: Entry[], withPath: boolean): string[] => {
    const rows = entries.map(({ name, script = "", title = "", problem }) => [
      `  ${name}`,
      ...(withPath ? [script] : []),
      problem ?? title,
    ]);
    return rows.length > 0 ? [heading, ...alignColumns(rows)] : [];
  };
  if (values.json) printJson({ version: 1, registered, ready });
  else print([...table("Registered scripts:", registered, true), ...table("Ready scripts:", ready, false)]);
  return 0;
}

function describe(name: string, find: () => { script: string; options?: object } | undefined): Entry {
  const entry: Entry = { name };
  try {
    const { script, options } = find() ?? { script: name };
    Object.assign(entry, { script, options });
    return { ...entry, title: openScript({ given: script }, {}).script.header.title };
  } catch (error) {
    if (error instanceof WraprError) return { ...entry, problem: error.message };
    throw error;
  }
}
