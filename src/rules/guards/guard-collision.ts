import { BoundedSearch } from "../../base/bounded-search.js";
import { find, sortedBy } from "../../base/collections.js";
import { YES } from "../../base/truth.js";
import type { CompileCommand } from "../../buildsystem/index.js";
import { commandsAlsoReading, type Project } from "../../delta/index.js";
import { type Diagnostic, HAZARD, isProven, mostSevere, type NameFault, nameFaults } from "../../diagnose/index.js";
import { targetOf } from "../../preprocess/index.js";
import { exportedNames } from "../../sema/index.js";
import type { MacroGuard } from "../../syntax/index.js";
import { otherPlatformOf } from "../../toolchain/index.js";
import { freshGuardName, isTestedElsewhere, renameGuard } from "../fixes/guards.js";
import { useOf } from "../places.js";
import { defineRule, type RuleContext } from "../rule.js";
import { code, symptomOf } from "../words.js";

const header = (macro: string, name: string): string =>
  `#ifndef ${macro}\n#define ${macro}\n\nstruct ${name} { long cents; };\n\n#endif\n`;
const BASE = { "payment.h": header("PAYMENT_H", "Payment") };
const MAIN = '#include "payment.h"\n#include "refund.h"\n\nint main() { return Payment{}.cents - Refund{}.cents; }\n';
const MAX_UNITS = 32;

export const guardCollision = defineRule({
  id: "guard-collision",
  group: "Guards",
  severity: "error / warning",
  aliases: ["build/header_guard", "llvm-header-guard"],
  docs: {
    summary: "Two different headers share a guard macro.",
    symptom: "error: 'Refund' was not declared in this scope",
    why: "A source that includes both silently loses the second, and the compiler complains about a name that is plainly there.",
    fix: "Renames the newer guard.",
    disableWhen:
      "Your headers are alternatives that exclude each other by design. Twins that declare the same names are recognised already.",
    bad: { base: BASE, change: { "refund.h": header("PAYMENT_H", "Refund"), "main.cpp": MAIN } },
    good: { base: BASE, change: { "refund.h": header("REFUND_H", "Refund"), "main.cpp": MAIN } },
  },
  *check(context) {
    const { project, change } = context;
    const blockedFaults = nameFaults(context).filter(({ blocked }) => blocked?.by === "guard");
    const reported = new Set<string>();
    const paths = [
      ...context.suspects.filter(({ reason }) => reason === "edited").map(({ path }) => path),
      ...blockedFaults.map(({ blocked }) => blocked!.path),
    ];
    const isNew = (path: string): boolean => {
      const guard = project.files.guard(path);
      return (
        guard.kind === "macro" &&
        change?.fileInHead(path)?.added.has(project.files.scan(path).directives[guard.open]!.line) === true
      );
    };
    // Headers whose guard is new come first, so that the finding and the rename fall on the newer guard.
    for (const path of [...new Set(paths)].sort((a, b) => Number(isNew(b)) - Number(isNew(a)))) {
      const guard = project.files.guard(path);
      if (guard.kind !== "macro" || guard.fault || reported.has(path)) continue;
      const sharingGuard = [...project.files.defining(guard.macro)].filter(
        (other) => other !== path && isGuardedBy(project, other, guard.macro),
      );
      const isInFault = (other: string): boolean =>
        blockedFaults.some(({ blocked, site }) => blocked!.path === other || site.unit.instancesOf(other).length > 0);
      for (const other of sortedBy(sharingGuard, (each) => -Number(isInFault(each)))) {
        const faults = blockedFaults.filter(
          ({ blocked, site }) =>
            blocked!.path === other || (blocked!.path === path && site.unit.instancesOf(other).length > 0),
        );
        const diagnostic = collision(context, path, guard, other, faults.length > 0 ? mostSevere(faults) : undefined);
        if (!diagnostic) continue;
        if (!isNew(other) || sharingGuard.length === 1) reported.add(other);
        yield diagnostic;
        break;
      }
    }
  },
});

function isGuardedBy({ files }: Project, path: string, macro: string): boolean {
  const guard = files.guard(path);
  return guard.kind === "macro" && guard.macro === macro && !/\.(in|cmake)$/.test(path);
}

/** The diagnostic for two headers with one guard. Returns undefined if they are copies or deliberate alternatives. */
function collision(
  { project }: RuleContext,
  path: string,
  guard: MacroGuard,
  other: string,
  fault: NameFault | undefined,
): Diagnostic | undefined {
  const { files } = project;
  if (files.idOf(path) === files.idOf(other)) return undefined;
  // Alternatives, such as one header for each platform, share a guard on purpose.
  const areNamedAsAlternatives =
    otherPlatformOf(path) !== otherPlatformOf(other) ||
    (haveSameName(path, other) && files.defining(guard.macro).size > 2);
  if (!fault && areNamedAsAlternatives && !areIncludedTogether(project, path, other)) return undefined;
  const [own, theirs] = [path, other].map((each) => {
    const unit = project.units.standalone(each);
    return exportedNames(unit, unit.trace.root);
  }) as [Set<string>, Set<string>];
  const overlaps = [...own].some((name) => theirs.has(name));
  const isEitherEmpty = own.size === 0 || theirs.size === 0;
  if (!fault && (overlaps || (isEitherEmpty && !areIncludedTogether(project, path, other)))) return undefined;

  const name = freshGuardName(project, path);
  const theirGuard = files.guard(other) as MacroGuard;
  const isError = fault !== undefined && isProven(fault.evidence);
  const outcome = isError
    ? `${code(fault.site.unit.command.path)} includes both, loses the second and fails with "${symptomOf(fault)}".`
    : "A file that includes both silently loses the second.";
  return {
    evidence: fault?.evidence ?? HAZARD,
    message: `${code(path)} and ${code(other)} share the guard ${code(guard.macro)}. ${outcome} Rename this guard to ${code(name)}.`,
    path,
    line: files.scan(path).directives[guard.open]!.line,
    key: guard.macro,
    names: [guard.macro],
    related: [
      { path: other, line: files.scan(other).directives[theirGuard.open]!.line, message: "The other guard." },
      ...(fault ? [useOf(fault)] : []),
    ],
    fix: {
      safe: isError || (!overlaps && !isTestedElsewhere(project, guard.macro, [path, other])),
      title: `Rename the guard to ${code(name)}`,
      edits: renameGuard(project, path, guard, name),
    },
    seenIn: fault && [fault.site],
  };
}

/** The commands that may reach the two headers through different includes. */
function meetInSource(project: Project, path: string, other: string): CompileCommand[] {
  const { graph } = project;
  // An include that may mean either header leads to only one of them.
  const ambiguous = new Set(graph.includersOf(path).flatMap((edge) => (edge.sure ? [] : [edge.path])));
  const includers = graph
    .includersOf(other)
    .filter((edge) => edge.sure || !ambiguous.has(edge.path) || !haveSameName(path, other))
    .map((edge) => edge.path);
  return includers.length > 0 ? commandsAlsoReading(project, graph.reaching(includers), path) : [];
}

function areIncludedTogether(project: Project, path: string, other: string): boolean {
  const search = new BoundedSearch(meetInSource(project, path, other), {
    limit: MAX_UNITS,
    candidates: "sources that may also include another header with its guard",
    path,
    skipped: project.skipped,
  });
  const includesBoth = (command: CompileCommand): boolean =>
    [path, other].every((each) =>
      project.units
        .get(command)
        .trace.inclusions.some((inclusion) => targetOf(inclusion) === each && inclusion.certainty === YES),
    );
  return find(search, includesBoth) !== undefined;
}

/** Many headers with one file name usually mean one for each board or port. */
const haveSameName = (a: string, b: string): boolean => a.split("/").at(-1) === b.split("/").at(-1);
