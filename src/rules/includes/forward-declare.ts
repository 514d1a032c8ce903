import { insertLines } from "../../base/edits.js";
import { isSourceName } from "../../base/file-kinds.js";
import { counted } from "../../base/numbers.js";
import { stem } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/index.js";
import { type Diagnostic, editedInclusions, HARMLESS, type SuspectInclusion } from "../../diagnose/index.js";
import { closureFrom, standardHeadersIn, targetOf } from "../../preprocess/index.js";
import { usageOf } from "../../sema/index.js";
import { spelling } from "../../syntax/index.js";
import { classesToDeclare, forwardDeclaration } from "../fixes/forward-declarations.js";
import { addInclude, removeDirective, spellingFor } from "../fixes/includes.js";
import { defineRule } from "../rule.js";
import { code, list } from "../words.js";

const user = (name: string): string => `#include "query.h"\n\nint ${name}(Query query) { return query.limit; }\n`;
const BASE = {
  "catalogue.h":
    "#pragma once\n#include <map>\n#include <regex>\n\nclass Catalogue {\n  std::map<int, std::regex> codes;\n};\n",
  "query.h": "#pragma once\n\nstruct Query { int limit; };\n",
  "paging.cpp": user("pages"),
  "sorting.cpp": user("runs"),
};
const QUERY = "\nstruct Query { int limit; const Catalogue* within; };\n";
const MIN_SPARED_SOURCES = 2;
/** The fewest lines of the repository's own files worth sparing. Two C++ library headers are enough by themselves. */
const MIN_SPARED_LINES = 500;

export const forwardDeclare = defineRule({
  id: "forward-declare",
  group: "Includes",
  severity: "notice",
  docs: {
    summary: "A header gains an include of a class that it holds only by pointer or reference.",
    why: "Every source that includes the header now reads that class and all that it includes, and is rebuilt when they change. The rule speaks only where other sources would be spared real work.",
    fix: "Declares the class, and moves the include to the files that need it. Users outside the repository may need it too, so it is unsafe.",
    disableWhen: "Your style guide prefers includes to forward declarations.",
    bad: { base: BASE, change: { "query.h": `#pragma once\n#include "catalogue.h"\n${QUERY}` } },
    good: { base: BASE, change: { "query.h": `#pragma once\n\nclass Catalogue;\n${QUERY}` } },
  },
  check: (context) => editedInclusions(context).flatMap((found) => diagnosticFor(context.project, found) ?? []),
});

function diagnosticFor(project: Project, found: SuspectInclusion): Diagnostic | undefined {
  const { unit, instance, inclusion, line } = found;
  const { trace } = unit;
  const target = targetOf(inclusion);
  if (!target || isSourceName(instance.path) || inclusion.certainty !== YES || !project.ownership.isReviewed(target))
    return undefined;
  const kept = closureFrom(trace, [instance.path], [], inclusion);
  const brought = closureFrom(trace, [target]);
  if (kept.files.has(target) || brought.files.has(instance.path)) return undefined;
  const lines = [...brought.files].reduce(
    (sum, path) => sum + (kept.files.has(path) ? 0 : project.files.lineCount(path)),
    0,
  );
  const libraries = [...standardHeadersIn(brought)].filter(
    (header) => !/\.h$|^c[a-z]+$/.test(header) && !standardHeadersIn(kept).has(header),
  );
  if (lines < MIN_SPARED_LINES && libraries.length < 2) return undefined;

  const usage = usageOf(project.graph, unit, inclusion);
  const classes = usage && classesToDeclare(found, inclusion, usage);
  if (!classes) return undefined;
  const others = usage.others();
  const { graph } = project;
  // The files that would still include the header after the fix.
  const remainingIncluders = [
    ...new Set([
      ...others,
      ...graph
        .includersOf(target)
        .map(({ path }) => path)
        .filter((path) => path !== instance.path),
    ]),
  ];
  const unspared = graph.reaching(remainingIncluders);
  const spared = [...graph.reaching([instance.path]).keys()].filter(
    (path) => isSourceName(path) && !unspared.has(path),
  );
  if (spared.length < MIN_SPARED_SOURCES) return undefined;

  const names = list(classes.map(({ declaration }) => declaration.name));
  const lastInclude = instance.scan.directives.findLast(({ kind, codeBefore }) => kind === "include" && !codeBefore)!;
  const declarations = insertLines(instance.path, lastInclude.endLine + 1, ["", ...classes.map(forwardDeclaration)]);
  const moved = others
    .filter((path) => project.ownership.isReviewed(path) && stem(path) !== stem(target))
    .map((path) => project.units.likeliestFor(path));
  return {
    evidence: HARMLESS,
    message: `This header uses ${names} only by pointer or reference. A forward declaration in the place of ${code(spelling(inclusion.include))} would spare ${counted(spared.length, "source")} from reading it.`,
    path: instance.path,
    line,
    key: inclusion.include.name,
    fix: {
      safe: false,
      title: `Forward-declare ${names}`,
      edits: [
        removeDirective(found, inclusion.directive),
        declarations,
        ...moved.map((file) => addInclude(file, spellingFor(project, file, target))),
      ],
    },
  };
}
