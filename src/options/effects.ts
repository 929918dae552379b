import { InputError, type Notify } from "../errors.js";
import { type Need, optionLabel } from "./option.js";
import { RUN } from "./table.js";

/** For each need that is not met, why an option then has no effect: words that can follow its flag. */
export type Missing = Partial<Record<Need, string | false>>;

export const NO_TEXT_OUTPUT = "needs an output that is a text file";

/** Warns of each option that can have no effect, or refuses it where the result would mislead. */
export function checkEffects(values: object, missing: Missing, notify: Notify): void {
  for (const [name, option] of Object.entries(RUN)) {
    const value: unknown = Reflect.get(values, name);
    const isEmpty = Array.isArray(value) && value.length === 0 && !option.isEssential;
    if (value === undefined || value === null || value === false || isEmpty || (option.type === "boolean" && !value))
      continue;
    const label = optionLabel(name, option);
    const reason = option.needs?.map((need) => missing[need]).find(Boolean);
    if (reason && option.isEssential) throw new InputError(`${label} ${reason}`);
    if (reason) notify(`${label} has no effect: it ${reason}`, "warning");
  }
}

/** What a command lacks that is given these inputs. `unread` says why its first input is not read as counts. */
export function missingInputs(
  { counts, metadata, genes, asIs }: { counts?: unknown; metadata?: unknown; genes?: unknown; asIs?: boolean },
  unread?: string | false,
): Missing {
  if (asIs) {
    const reason = "cannot go with --as-is, which leaves the counts unread";
    return { counts: reason, annotation: reason, table: reason, metadata: reason, input: reason };
  }
  const table = counts === undefined && "needs counts";
  return {
    table,
    counts: unread || table,
    annotation: (genes === undefined && unread) || table,
    metadata: metadata === undefined && "needs --meta-in",
    input: counts === undefined && metadata === undefined && "needs counts or --meta-in",
  };
}
