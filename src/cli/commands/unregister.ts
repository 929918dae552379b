import { unregister } from "../../script/registry.js";
import type { Invocation } from "../parse.js";
import { print } from "../terminal.js";

export async function main({ positionals: [name] }: Invocation): Promise<number> {
  unregister(name);
  print([`unregistered ${name}`]);
  return 0;
}
