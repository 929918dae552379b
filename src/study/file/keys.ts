// The keys of a study file. Most are the flags of `run` and the params of its scripts, with _ in place of a dash.
import { flagName, type Option, type Options } from "../../options/option.js";
import { ENVIRONMENT, INPUTS, INTERPRETER, PLOTS, SEED, STOPPING, WRITING } from "../../options/table.js";
import { openScript } from "../../run/plan.js";
import type { ParamSpec } from "../../script/param-spec.js";
import { readyScript } from "../../script/registry.js";

export const METHODS = ["deseq2", "edger", "limma", "firth"] as const;
export type Method = (typeof METHODS)[number];

/** The params that hold for the whole study, and those that say what is compared within one fit. */
export const SET_PARAMS = ["sets", "min_size", "max_size"];
export const REQUEST_PARAMS = ["contrast", "at", "across"];

const { where, exclude, ...reading } = INPUTS;
const { plotWidth, plotHeight, plotResolution } = PLOTS;

export const READING_OPTIONS = reading;
export const CHOICE_OPTIONS = { where, exclude };
const RUNNING_OPTIONS = {
  ...ENVIRONMENT,
  ...SEED,
  timeoutMs: STOPPING.timeoutMs,
  plotWidth,
  plotHeight,
  plotResolution,
};
export const STUDY_OPTIONS = { ...RUNNING_OPTIONS, annotate: WRITING.annotate };
export const STEP_OPTIONS = { ...STUDY_OPTIONS, ...INTERPRETER, captureTable: WRITING.captureTable };

/** The keys that are neither flags nor params, with their help. */
export const OWN_KEYS = {
  study: {
    version: "The version of this format, which is 1",
    title: "The report's title",
    notes: "A text for the top of the report",
    method: "The ready script that tests the genes",
    comparisons: "A list of comparisons, or a contrasts file; [] for none",
    qc: "The params of the script qc",
    normalize: "The method or the params of the script normalize; false for no such table",
    transform: "The method or the params of the script transform; false for no such table",
    figures: "false draws no figures of the samples, the comparisons and the sets",
    steps: "Your own scripts, which run last and in this order",
    origin: "The record of how wrapr made these inputs",
  },
  comparison: { name: "What the report, the tables and the figures call it", method: "In place of the study's" },
  step: {
    script: "Its file, or the name of a ready or a registered script",
    name: "What its tables and figures are called; by default as the script is",
    title: "The heading of its section in the report",
    params: "Its params",
    files: "Files that it reads, and whose names do not stand in it in quotes",
  },
};

/** `samples` is the sheet, as people call it, so the flag --samples has another key. */
const RENAMED: Record<string, string | undefined> = { counts: "counts", metadata: "samples", samples: "keep_samples" };

export function keyOf(name: string, option: Option): string {
  return RENAMED[name] ?? flagName(name, option).replaceAll("-", "_");
}

/** The options of a group that a file can give, by their keys. */
export function optionsByKey(group: Options): Map<string, [name: string, option: Option]> {
  const entries = Object.entries(group).filter(([, { type, file }]) => type ?? file);
  return new Map(entries.map(([name, option]) => [keyOf(name, option), [name, option]]));
}

/** A key may be spelt as its flag is. */
export function usualSpelling(key: string): string {
  const plain = key.replaceAll("-", "_");
  return plain === "meta_in" ? "samples" : plain;
}

const specs = new Map<string, ParamSpec[]>();

export function paramsOf(script: string): ParamSpec[] {
  const found = specs.get(script) ?? openScript({ given: readyScript(script) }, {}).script.header.params;
  specs.set(script, found);
  return found;
}

/** The params of all methods, each once. */
export function analysisParams(): ParamSpec[] {
  return [...new Map(METHODS.flatMap(paramsOf).map((spec) => [spec.name, spec])).values()];
}
