// renv.lock: the R and the packages that a study's steps have loaded, in the form that renv::restore() reads.
import { descriptionOf, isPartOfR } from "../../environment/libraries.js";
import { hasSucceeded, type Outcome } from "../steps/step.js";

export const LOCKFILE = "renv.lock";
const CRAN = { Name: "CRAN", URL: "https://cloud.r-project.org" };

export interface Lockfile {
  R: { Version: string; Repositories: (typeof CRAN)[] };
  Bioconductor?: { Version: string };
  Packages: Record<string, { Package: string; Version: string; Source: string }>;
}

/** `databases` are the versions of the packages that the annotation came from. */
export function lockfileOf(outcomes: Outcome[], databases: Record<string, string>): Lockfile {
  const environments = outcomes
    .filter(hasSucceeded)
    .flatMap(({ result }) => (result.environment?.rVersion ? result.environment : []));
  const loaded = [
    { packages: databases, libraries: environments[0]?.libraries ?? [] },
    ...environments.toReversed(),
  ].flatMap(({ packages, libraries }) =>
    Object.entries(packages).map(([name, version]) => [name, { version, libraries }] as const),
  );
  const packages = [...new Map(loaded)]
    .filter(([name]) => !isPartOfR(name))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, { version, libraries }]) => ({ name, version, fields: descriptionOf(name, libraries) }));
  const release = packages.map(({ fields }) => /^RELEASE_(\d+)_(\d+)$/.exec(fields.git_branch ?? "")).find(Boolean);
  return {
    R: { Version: environments[0]?.rVersion ?? "", Repositories: [CRAN] },
    Bioconductor: release ? { Version: `${release[1]}.${release[2]}` } : undefined,
    Packages: Object.fromEntries(
      packages.map(({ name, version, fields }) => [
        name,
        { Package: name, Version: version, ...sourceOf(fields, name in databases) },
      ]),
    ),
  };
}

/** A package of CRAN may have biocViews too. */
function sourceOf(
  fields: Record<string, string | undefined>,
  isDatabase: boolean,
): { Source: string; Repository?: string } {
  const { RemoteType, Repository, Priority, biocViews } = fields;
  const host = { github: "GitHub", gitlab: "GitLab", bitbucket: "Bitbucket", git2r: "git", xgit: "git" }[
    RemoteType ?? ""
  ];
  if (host)
    return {
      Source: host,
      ...Object.fromEntries(Object.entries(fields).filter(([field]) => field.startsWith("Remote"))),
    };
  const isOfCran = /^(CRAN|RSPM|P3M|PPM)$/.test(Repository ?? "") || Priority === "recommended";
  if (isOfCran) return { Source: "Repository", Repository: "CRAN" };
  if (biocViews !== undefined || isDatabase) return { Source: "Bioconductor" };
  return Repository ? { Source: "Repository", Repository } : { Source: "unknown" };
}
