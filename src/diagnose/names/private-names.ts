// Finds a name that a header uses and that only one of its includers has, as after moving a function into the header.
import { BoundedSearch } from "../../base/bounded-search.js";
import { isSourceName } from "../../base/file-kinds.js";
import { nearestFirst } from "../../base/paths.js";
import type { Project } from "../../delta/index.js";
import { isNameable, isReachableByLookup, type UseSite } from "../../sema/index.js";
import type { Provider } from "./providers.js";

const MAX_SOURCES = 12;

/** The source that includes the using header and keeps the name to itself: a `static`, a type or a macro. */
export function findPrivateProvider({ files, graph, units, skipped }: Project, site: UseSite): Provider | undefined {
  const { name } = site.use;
  const { path: header, via } = site.instance;
  if (!via || isSourceName(header)) return undefined;
  const includesHeader = graph.leadsTo([header]);
  const sources = nearestFirst(header, files.mentioning(name)).filter(
    (path) => isSourceName(path) && includesHeader(path) && files.mayDeclare(path, name),
  );
  const candidates = "sources that may keep one of its names to themselves";
  for (const path of new BoundedSearch(sources, { limit: MAX_SOURCES, candidates, path: header, skipped })) {
    const provider = { kind: "definition", path, conditional: false, isPrivate: true } as const;
    const macro = files.scan(path).directives.find((each) => each.kind === "define" && each.name === name);
    if (macro) return { ...provider, line: macro.line };
    const { unit, instance } = units.likeliestFor(path);
    const visible = unit
      .declaredIn(instance, name)
      .find(
        (each) => isNameable(each.declaration) && !each.declaration.member && isReachableByLookup(each, site.use, site),
      );
    if (visible) return { ...provider, line: visible.declaration.line, visible };
  }
  return undefined;
}
