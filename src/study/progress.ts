// Passes on what a study's steps do and say, each thing once, and keeps the warnings for the report.
import type { Notify } from "../errors.js";
import type { ReadContext } from "../read/options.js";
import type { StudyReport } from "../report/study/data.js";
import type { StudyOptions } from "./options.js";
import type { Outcome, Step } from "./steps/step.js";

/** What the command line hears of a study, beyond `onStep`. */
export interface StudyListener {
  notify: Notify;
  onRead?: ReadContext["onProgress"];
  onStart?(name: string): void;
  onEnd?(name: string): void;
  onWriting?(): void;
}

export class Progress {
  readonly told = new Set<string>();
  readonly #warnings = new Set<string>();
  #total?: number;
  #finished = 0;

  constructor(
    readonly options: StudyOptions,
    readonly listener: StudyListener,
  ) {}

  /** For what concerns this run, and not the results. */
  readonly tell: Notify = (text, level) => {
    if (!this.told.has(text)) this.listener.notify(text, level);
    this.told.add(text);
  };

  readonly notify: Notify = (text, level) => {
    if (level === "warning") this.#warnings.add(text);
    this.tell(text, level);
  };

  /** The checks are over. */
  begin(total: number): void {
    this.#total = total;
  }

  get hasBegun(): boolean {
    return this.#total !== undefined;
  }

  readonly onStart = ({ name }: Step): void => this.listener.onStart?.(name);

  /** Only a check's notes are passed on, since they say how the study was understood. The report has the others. */
  readonly onEnd = ({ step, status, durationMs, error, warnings, result }: Outcome): void => {
    this.listener.onEnd?.(step.name);
    if (step.kind === "check" && status === "ok") for (const text of result?.notices ?? []) this.tell(text, "note");
    for (const text of warnings.filter((own) => !this.told.has(own))) {
      this.told.add(text);
      this.listener.notify([...subjectsOf(step, text), text].join(": "), "warning");
    }
    if (step.kind !== "check")
      this.options.onStep?.({ name: step.name, status, durationMs, error }, ++this.#finished, this.#total ?? 0);
  };

  /** Each warning once, with what it is about. */
  warningsOf(outcomes: Outcome[]): StudyReport["warnings"] {
    const subjects = new Map([...this.#warnings].map((text) => [text, new Set<string>()]));
    for (const { step, warnings } of outcomes)
      for (const text of warnings)
        subjects.set(text, new Set([...(subjects.get(text) ?? []), ...subjectsOf(step, text)]));
    return [...subjects].map(([text, about]) => ({ text, about: [...about] }));
  }
}

/** None, if the warning names its comparison itself. */
function subjectsOf({ analysis, name }: Step, warning: string): string[] {
  const isNamed = analysis?.comparisons.some((comparison) => warning.startsWith(`in ${comparison.name}, `));
  return isNamed ? [] : [analysis?.title ?? name.replace(/^check: /, "")];
}
