import { contentFolder, removeEnvironment } from "../../environment/store.js";
import { InputError } from "../../errors.js";
import { checkChoice } from "../../read/options.js";
import { type CreateOptions, createEnvironment, restoreProject } from "../../setup/build-environment.js";
import { environments } from "../../setup/environments.js";
import { alignColumns } from "../../text.js";
import { type Invocation, optionsOf } from "../parse.js";
import { abortOnSignals } from "../stopping.js";
import { print, printJson, Terminal } from "../terminal.js";

export async function main(invocation: Invocation): Promise<number> {
  const [action, subject] = invocation.positionals;
  checkChoice("the action", action, ["create", "restore", "list", "remove"]);
  const options = {
    ...optionsOf<CreateOptions>(invocation, "json"),
    onOutput: new Terminal(invocation.values).sink("stderr"),
  };
  if (action === "list") list(Boolean(invocation.values.json));
  else if (action === "remove") {
    if (subject === undefined) throw new InputError("missing the environment's name; wrapr env list shows them");
    removeEnvironment(subject);
    print([`removed ${subject}`]);
  } else if (action === "restore") {
    await restoreProject(subject ?? ".", { ...options, signal: abortOnSignals().signal });
    print([`restored ${subject ?? process.cwd()}`]);
  } else {
    const created = await createEnvironment({ ...options, script: subject, signal: abortOnSignals().signal });
    print([`created ${contentFolder(created)}`, `use it with --env ${created.name}`]);
  }
  return 0;
}

function list(asJson: boolean): void {
  const built = environments.list();
  const rows = built.map(({ name, type, ready, path, packages }) => [
    name,
    ready ? type : `${type}, unfinished`,
    path,
    packages.join(", "),
  ]);
  if (asJson) printJson({ version: 1, environments: built });
  else print(rows.length > 0 ? alignColumns(rows) : ["wrapr has created no environments"]);
}
