import { installAdvice } from "../../environment/install-advice.js";
import type { ProcessEnvironment } from "../../environment/process-environment.js";
import type { Environment } from "../../environment/resolve.js";
import { WraprError } from "../../errors.js";
import { ENTREZ_KIND, type GeneSource, standardColumns, TRANSCRIPT_KIND } from "../../read/genes/source.js";
import type { ReadContext } from "../../read/options.js";
import { fieldsOf, itemsOf, numbersOf, type RValue, stringsOf } from "../../values/r-value.js";
import { askR, environmentWithR } from "./ask-r.js";

/** AnnotationDbi's key types. Each takes time to read, so one with a pattern is read only if an ID has that form. */
const KEY_TYPES: Record<string, { kind: string; pattern?: RegExp }> = {
  ENSEMBL: { kind: "Ensembl ID" },
  SYMBOL: { kind: "symbol" },
  ENTREZID: { kind: ENTREZ_KIND },
  TAIR: { kind: "TAIR ID" },
  ORF: { kind: "ORF" },
  GID: { kind: "gene ID" },
  FLYBASE: { kind: "FlyBase ID", pattern: /^FBgn/ },
  WORMBASE: { kind: "WormBase ID", pattern: /^WBGene/ },
  MGI: { kind: "MGI ID", pattern: /^MGI:/ },
  ZFIN: { kind: "ZFIN ID", pattern: /^ZDB-/ },
  ENSEMBLTRANS: { kind: TRANSCRIPT_KIND, pattern: /^ENS[A-Z]*T\d/ },
  REFSEQ: { kind: "RefSeq ID", pattern: /^[NX][MRP]_\d/ },
  UNIPROT: { kind: "UniProt ID", pattern: /^([OPQ]\d[A-Z\d]{3}\d|A0A[A-Z\d]{7})$/ },
};

/** Reads an installed OrgDb through bridge/data/org-db.R. */
export async function openOrgDb(
  name: string,
  wanted: readonly string[],
  ontologies: readonly string[],
  context: ReadContext,
  given?: Environment | ProcessEnvironment,
): Promise<GeneSource> {
  const environment = await environmentWithR(given, context);
  const isLikely = (pattern: RegExp): boolean => wanted.filter((id) => pattern.test(id)).length > wanted.length / 20;
  const keyTypes = Object.entries(KEY_TYPES).flatMap(([type, { pattern }]) =>
    !pattern || isLikely(pattern) ? type : [],
  );
  const request = { wants: "genes", name, key_types: keyTypes, ontologies };
  const found = fieldsOf(await askR(environment, name, request, context));
  const absent = stringsOf(found.absent);
  if (absent.length > 0) {
    const problems = absent.map((missing) => `package ${missing} is not installed`);
    throw new WraprError("R_PACKAGE_MISSING", [...problems, ...installAdvice(absent, environment)].join("\n  "));
  }
  const packages = Object.fromEntries(
    Object.entries(fieldsOf(found.versions)).map(([key, own]) => [key, stringsOf(own)[0]]),
  );
  const columns = fieldsOf(found.columns);
  return {
    label: name,
    format: `${name} ${packages[name]}`,
    packages,
    keys: Object.entries(fieldsOf(found.keys)).map(([type, key]) => {
      const { ids, genes } = fieldsOf(key);
      return { kind: KEY_TYPES[type].kind, ids: stringsOf(ids), genes: numbersOf(genes) };
    }),
    columns: standardColumns((column) => textsOf(columns[column])),
    ontologies: new Map(
      Object.entries(fieldsOf(found.ontologies)).map(([ontology, terms]) => {
        const { names, genes } = fieldsOf(terms);
        const members = itemsOf(genes);
        return [ontology, stringsOf(names).map((term, i) => ({ name: term, genes: numbersOf(members[i]) }))];
      }),
    ),
  };
}

function textsOf(value: RValue | undefined): (string | null)[] {
  return stringsOf(value).map((text) => text || null);
}
